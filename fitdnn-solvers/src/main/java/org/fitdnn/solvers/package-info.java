/** The Guice module of the built-in solvers. */
@NullMarked
package org.fitdnn.solvers;

import org.jspecify.annotations.NullMarked;
