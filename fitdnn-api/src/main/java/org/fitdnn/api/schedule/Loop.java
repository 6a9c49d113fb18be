package org.fitdnn.api.schedule;

import java.util.Comparator;
import java.util.List;
import org.fitdnn.api.BadInputException;

/**
 * A delay line with a modulator. It adds M_d(t) · x_from(t − τ_d θ) to the activation of the neuron {@code to}.
 *
 * @param from the neuron that feeds it
 * @param to the neuron that it feeds
 * @param delay τ_d in slots, from 1; it may span many periods
 * @param open the slots in which M_d is a weight, in any order but without overlap. Elsewhere M_d is 0
 */
public record Loop(int from, int to, double delay, List<Span> open) {
    private static final double LONGEST = 2e7;

    public Loop {
        if (!(delay >= 1 && delay <= LONGEST)) {
            throw new BadInputException("a delay must be from 1 to 20 million slots, not " + delay);
        }
        open = open.stream()
                .filter(span -> span.length() > 0)
                .sorted(Comparator.comparingInt(Span::start))
                .toList();
        for (int i = 1; i < open.size(); i++) {
            if (open.get(i).start() < open.get(i - 1).end()) {
                throw new BadInputException("the loop with delay " + delay + " is opened twice in slot "
                        + open.get(i).start());
            }
        }
    }

    /** Whether the delay is a whole number of slots. */
    public boolean isOnGrid() {
        return delay == Math.rint(delay);
    }

    /** The delay as it is written in files: an {@code Integer} if it is whole. */
    public Number delayNumber() {
        if (isOnGrid()) {
            return (int) delay;
        }
        return delay;
    }
}
