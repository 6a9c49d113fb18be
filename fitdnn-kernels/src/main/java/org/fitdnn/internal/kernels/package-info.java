/** Float32 arithmetic for the other modules. It is their shared tool, not an interface for users, and may change. */
@NullMarked
package org.fitdnn.internal.kernels;

import org.jspecify.annotations.NullMarked;
