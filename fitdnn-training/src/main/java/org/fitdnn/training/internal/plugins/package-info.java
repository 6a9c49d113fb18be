/** The built-in gradient estimators, delay strategies and optimisers. */
@NullMarked
package org.fitdnn.training.internal.plugins;

import org.jspecify.annotations.NullMarked;
