/** Solvers that go layer by layer. A delay links a slot only to the layer before, at the same time within the slot, so all slots share one set of sample times, and a method is a table of coefficients. */
@NullMarked
package org.fitdnn.solvers.internal.layerwise;

import org.jspecify.annotations.NullMarked;
