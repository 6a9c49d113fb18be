/** The course of a training: epochs, schedules, learned delays and final refits. */
@NullMarked
package org.fitdnn.training.internal.fit;

import org.jspecify.annotations.NullMarked;
