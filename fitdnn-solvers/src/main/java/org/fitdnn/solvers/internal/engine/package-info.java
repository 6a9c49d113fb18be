/** What the two engines share: the links of each slot, and the way in and out for one equation or a batch. */
@NullMarked
package org.fitdnn.solvers.internal.engine;

import org.jspecify.annotations.NullMarked;
