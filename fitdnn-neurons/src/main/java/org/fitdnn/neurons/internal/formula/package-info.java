/** Formulas: read into a checked list of operations, differentiated, and compiled. */
@NullMarked
package org.fitdnn.neurons.internal.formula;

import org.jspecify.annotations.NullMarked;
