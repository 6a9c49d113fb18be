/** Scores forecasts by free runs. */
@NullMarked
package org.fitdnn.forecast;

import org.jspecify.annotations.NullMarked;
