/** One reader for each format. */
@NullMarked
package org.fitdnn.datasets.internal.formats;

import org.jspecify.annotations.NullMarked;
