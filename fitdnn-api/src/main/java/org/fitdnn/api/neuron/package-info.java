/** The physics of the one neuron. */
@NullMarked
package org.fitdnn.api.neuron;

import org.jspecify.annotations.NullMarked;
