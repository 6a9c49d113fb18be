/** Models, checkpoints and metrics on disk. */
@NullMarked
package org.fitdnn.training.internal.files;

import org.jspecify.annotations.NullMarked;
