/** From settings to the plug-ins, data parts and first weights of a run. */
@NullMarked
package org.fitdnn.training.internal.setup;

import org.jspecify.annotations.NullMarked;
