/** Named data sets, and the user's own. */
@NullMarked
package org.fitdnn.datasets.internal.tasks;

import org.jspecify.annotations.NullMarked;
