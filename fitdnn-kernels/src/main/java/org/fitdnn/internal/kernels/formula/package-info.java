/** Formulas as terms, and their derivatives. Neurons write them, and solvers build their steps from them. */
@NullMarked
package org.fitdnn.internal.kernels.formula;

import org.jspecify.annotations.NullMarked;
