/** The command line. */
@NullMarked
package org.fitdnn.cli;

import org.jspecify.annotations.NullMarked;
