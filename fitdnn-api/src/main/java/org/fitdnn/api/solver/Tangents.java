package org.fitdnn.api.solver;

import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/**
 * Forward derivatives. A <em>row</em> holds the derivatives of one value in all weights. Each value of a solve is a function
 * of earlier ones, so its row is a weighted sum of theirs. A {@link Propagator#tangents propagator} names those sums, and
 * need not know how many weights there are.
 *
 * <p>For x = keep · x + f(a), that is {@code add(keep, x); add(f′(a), a); store(x)}.
 */
public interface Tangents {
    /** Makes so many rows of zeros, with consecutive numbers, and returns the first. */
    int rows(int count);

    /** Adds a multiple of a row to the sum that is being formed. */
    void add(double factor, int row);

    /** Puts that sum into a row that was made by {@link #rows}, and starts the next at 0. */
    void store(int row);

    /**
     * The rows of what goes into a solve, and the taker of those that come out.
     *
     * @param modulations one for each link
     * @param biases one for each place k·T + n
     * @param drives gives one for each input node. It is asked once for each period, in order
     * @param readouts takes one for each read-out node, with their period. They may change after that call
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Ends(int[] modulations, int[] biases, IntFunction<int[]> drives, ObjIntConsumer<int[]> readouts) {}
}
