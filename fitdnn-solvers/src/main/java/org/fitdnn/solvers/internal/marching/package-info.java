/** Solvers that march through time: for any neuron, delays off the grid, leaks, filtered drives and noise. */
@NullMarked
package org.fitdnn.solvers.internal.marching;

import org.jspecify.annotations.NullMarked;
