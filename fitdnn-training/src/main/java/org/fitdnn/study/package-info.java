/** Many trainings over a grid of settings. */
@NullMarked
package org.fitdnn.study;

import org.jspecify.annotations.NullMarked;
