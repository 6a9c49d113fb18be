/** What goes into a training run, and what comes out of it. */
@NullMarked
package org.fitdnn.training;

import org.jspecify.annotations.NullMarked;
