/** The float32 path of a sample: from the data set through the network to a score or a weight update. */
@NullMarked
package org.fitdnn.training.internal.engine;

import org.jspecify.annotations.NullMarked;
