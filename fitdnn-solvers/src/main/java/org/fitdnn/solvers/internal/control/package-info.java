/** What the solvers share to judge their own error. */
@NullMarked
package org.fitdnn.solvers.internal.control;

import org.jspecify.annotations.NullMarked;
