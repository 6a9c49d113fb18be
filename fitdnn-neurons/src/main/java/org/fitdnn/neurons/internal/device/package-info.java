/** Device files, and the operating point that makes a device a neuron. */
@NullMarked
package org.fitdnn.neurons.internal.device;

import org.jspecify.annotations.NullMarked;
