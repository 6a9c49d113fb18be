/** Names, typed parameters and the catalogue that turns {@code name:key=value} into an object. */
@NullMarked
package org.fitdnn.api.plugin;

import org.jspecify.annotations.NullMarked;
