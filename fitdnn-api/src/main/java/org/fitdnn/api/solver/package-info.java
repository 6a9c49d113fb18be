/** Solving the delay equation: one input in float64 with a {@link org.fitdnn.api.solver.Solver}, or many in float32 with its {@link org.fitdnn.api.solver.Propagator}. */
@NullMarked
package org.fitdnn.api.solver;

import org.jspecify.annotations.NullMarked;
