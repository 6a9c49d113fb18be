package org.fitdnn.hardware;

import java.util.Arrays;
import org.fitdnn.api.BadInputException;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.ScheduleEquation;

/** What one neuron of a bench put out while an equation was played on it, from rest. */
public final class Recording {
    final ScheduleEquation played;
    final int neuron;
    final double[] times;
    final double[] values;

    /**
     * Samples that lie outside the equation are left out.
     *
     * @param times in slots, from the start of the equation
     * @param values x at those times, in any unit and with any offset
     */
    public Recording(ScheduleEquation played, int neuron, double[] times, double[] values) {
        if (times.length != values.length
                || !DoubleStream.concat(Arrays.stream(times), Arrays.stream(values)).allMatch(Double::isFinite)) {
            throw new BadInputException("a recording needs one finite value for each time");
        }
        int[] inside = IntStream.range(0, times.length)
                .filter(i -> times[i] > 0 && times[i] <= played.slots() + 1e-6)
                .toArray();
        this.played = played;
        this.neuron = neuron;
        this.times = Arrays.stream(inside).mapToDouble(i -> times[i]).toArray();
        this.values = Arrays.stream(inside).mapToDouble(i -> values[i]).toArray();
    }
}
