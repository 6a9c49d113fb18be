/** The method of steps on Hipparchus. It shares no numerical code with the other solvers, and so can check them. */
@NullMarked
package org.fitdnn.solvers.internal.adaptive;

import org.jspecify.annotations.NullMarked;
