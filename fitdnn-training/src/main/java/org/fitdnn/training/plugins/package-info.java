/** The built-in gradient estimators, delay strategies and optimisers. */
@NullMarked
package org.fitdnn.training.plugins;

import org.jspecify.annotations.NullMarked;
