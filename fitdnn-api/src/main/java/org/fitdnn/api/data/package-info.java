/** Samples, and the plug-ins that read, name and augment them. */
@NullMarked
package org.fitdnn.api.data;

import org.jspecify.annotations.NullMarked;
