/** The built-in readers, tasks and augmentations. */
@NullMarked
package org.fitdnn.datasets;

import org.jspecify.annotations.NullMarked;
