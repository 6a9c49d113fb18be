package org.fitdnn.api.training;

/**
 * Turns a gradient into a change of the weights, entry by entry. The trainer owns the state, so that it can store it
 * in checkpoints and hand different ranges to different threads.
 */
@FunctionalInterface
public interface Optimizer {
    /**
     * Updates entries {@code from} to {@code to} − 1, both multiples of 16. An entry whose weight, gradient and state
     * are all 0 is padding, and must stay 0.
     *
     * @param state {@link #stateSize} arrays as long as the weights, all 0 at first
     */
    void update(Step step, float[] weights, float[] gradient, float[][] state, int from, int to);

    /** How many numbers it remembers for each weight. */
    default int stateSize() {
        return 0;
    }

    /** Whether an update is exactly w ← w − ηg when there is no decay, which allows a faster per-sample path. */
    default boolean isPlainDescent() {
        return false;
    }

    /**
     * What all entries of one update share.
     *
     * @param count the number of this update, from 1
     * @param rate η
     * @param decay the weight decay λ: the update should shrink w by ηλw
     */
    record Step(long count, float rate, float decay) {}
}
