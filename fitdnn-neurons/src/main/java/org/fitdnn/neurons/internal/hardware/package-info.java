/** The analogue neuron: profiles, impairments, and the devices made from them. */
@NullMarked
package org.fitdnn.neurons.internal.hardware;

import org.jspecify.annotations.NullMarked;
