/** The entry point, {@link org.fitdnn.Fitdnn}. */
@NullMarked
package org.fitdnn;

import org.jspecify.annotations.NullMarked;
