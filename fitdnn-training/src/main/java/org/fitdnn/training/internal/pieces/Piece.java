package org.fitdnn.training.internal.pieces;

/**
 * Some steps of an {@link Episodes episode}, run from rest.
 *
 * @param episode counted from 0
 * @param from its first step, counted in the episode
 * @param length its steps
 * @param unscored the steps at its start that only warm the network up
 */
public record Piece(int episode, int from, int length, int unscored) {
    /** A step's share in the mean read-out of the scored steps. */
    public double share(int step) {
        return step >= unscored && step < length ? 1.0 / (length - unscored) : 0;
    }
}
