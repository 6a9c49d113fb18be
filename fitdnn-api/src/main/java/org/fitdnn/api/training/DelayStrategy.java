package org.fitdnn.api.training;

import java.util.List;
import org.fitdnn.api.RandomStream;

/** Chooses the delays n_d of a new network. */
@FunctionalInterface
public interface DelayStrategy {
    /**
     * Distinct delays in slots, each in 1 … 2N − 1, in any order. A strategy with delays of its own, such as a list,
     * may ignore {@code loops}.
     *
     * @param fold which run of a cross-validation this is, counted from 0; otherwise 0
     */
    List<Integer> choose(int nodes, int loops, int fold, RandomStream random);

    /**
     * The same for a schedule whose delays run from 1 to {@code longest}. By default it calls {@link #choose} with the
     * largest N for which 2N − 1 fits.
     */
    default List<Integer> chooseUpTo(int longest, int loops, int fold, RandomStream random) {
        return choose((longest + 1) / 2, loops, fold, random);
    }

    /** The same for a series, where a delay may span many periods of so many slots. By default it calls {@link #choose}. */
    default List<Integer> chooseRecurrent(int period, int loops, int fold, RandomStream random) {
        return choose(period, loops, fold, random);
    }

    /** Whether the chosen delays are only candidates, which training fades out until {@code loops} are left. */
    default boolean choosesCandidates() {
        return false;
    }
}
