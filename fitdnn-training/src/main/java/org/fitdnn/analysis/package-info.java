/** What a network or a recorded reservoir can compute, and whether it is stable. */
@NullMarked
package org.fitdnn.analysis;

import org.jspecify.annotations.NullMarked;
