package org.fitdnn.training.internal.fit;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.internal.engine.FloatWeights;

/**
 * All that a training needs to go on after an epoch. Random streams are keyed by the seed and the epoch, so the number of
 * epochs is the whole random state.
 *
 * @param weights in the variables of the run's conditioning; under Gauss-Newton, in the network's own
 * @param optimizer the optimiser's memory
 * @param epochs the history
 * @param best the weights with the best validation score so far, if training stops early
 */
public record State(FloatWeights weights, List<FloatWeights> optimizer, List<Epoch> epochs, Optional<Best> best) {
    /** The weights after an epoch, counted from 1. */
    public record Best(int epoch, FloatWeights weights) {}

    /** The weights that training ends with. */
    FloatWeights kept() {
        return best.map(Best::weights).orElse(weights);
    }

    State copy() {
        return new State(
                weights.copy(), optimizer.stream().map(FloatWeights::copy).toList(), epochs, best);
    }

    State withLoops(List<Integer> kept) {
        return new State(
                weights.withLoops(kept),
                optimizer.stream().map(memory -> memory.withLoops(kept)).toList(),
                epochs,
                best);
    }

    State after(Epoch epoch, Optional<Best> newBest) {
        return new State(
                weights,
                optimizer,
                Stream.concat(epochs.stream(), Stream.of(epoch)).toList(),
                newBest);
    }
}
