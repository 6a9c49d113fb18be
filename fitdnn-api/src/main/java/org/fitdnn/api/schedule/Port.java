package org.fitdnn.api.schedule;

/**
 * Slots of one neuron in which the input enters, or x is read.
 *
 * @param neuron counted from 0
 * @param slots one node for each
 */
public record Port(int neuron, Span slots) {}
