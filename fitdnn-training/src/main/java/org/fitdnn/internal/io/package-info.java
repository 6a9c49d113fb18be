/** Safe writing of results, shared with the command line and Spark. It is not an interface for users. */
@NullMarked
package org.fitdnn.internal.io;

import org.jspecify.annotations.NullMarked;
