/** Small text files and safe writing. */
@NullMarked
package org.fitdnn.training.internal.text;

import org.jspecify.annotations.NullMarked;
