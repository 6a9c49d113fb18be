/** Small numerical tools that several packages of this module share. */
@NullMarked
package org.fitdnn.internal.math;

import org.jspecify.annotations.NullMarked;
