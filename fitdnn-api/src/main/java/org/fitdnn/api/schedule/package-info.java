/** Any folded network as one periodic {@link org.fitdnn.api.schedule.Schedule}: unequal layers, skip links, several neurons, and series. */
@NullMarked
package org.fitdnn.api.schedule;

import org.jspecify.annotations.NullMarked;
