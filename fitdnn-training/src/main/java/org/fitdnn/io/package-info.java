/** Safe writing of results. */
@NullMarked
package org.fitdnn.io;

import org.jspecify.annotations.NullMarked;
