/** What readers make of a file, and how that becomes a data set. */
@NullMarked
package org.fitdnn.datasets.internal.samples;

import org.jspecify.annotations.NullMarked;
