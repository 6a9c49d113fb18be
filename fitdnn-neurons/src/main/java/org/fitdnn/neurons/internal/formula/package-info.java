/** Formulas: read into a checked list of operations, and compiled. */
@NullMarked
package org.fitdnn.neurons.internal.formula;

import org.jspecify.annotations.NullMarked;
