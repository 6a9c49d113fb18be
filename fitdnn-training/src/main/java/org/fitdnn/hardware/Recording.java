package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.schedule.Schedule;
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
                || !DoubleStream.concat(Arrays.stream(times), Arrays.stream(values))
                        .allMatch(Double::isFinite)) {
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

    /** Plays each equation on a bench, and records the nodes that it returns. */
    public static List<Recording> on(Bench bench, List<ScheduleEquation> runs) {
        List<Recording> recordings = new ArrayList<>();
        for (ScheduleEquation run : runs) {
            Schedule schedule = run.schedule();
            bench.objectionTo(schedule).ifPresent(reason -> {
                throw new BadInputException("the bench cannot be used here: " + reason);
            });
            List<double[]> x = bench.run(run);
            int period = schedule.period();
            int[] places = x.stream().allMatch(nodes -> nodes.length == schedule.readoutNodes())
                    ? schedule.readoutPlaces()
                    : IntStream.range(0, schedule.neurons().size() * period).toArray();
            if (x.size() != run.periods() || x.stream().anyMatch(nodes -> nodes.length != places.length)) {
                throw new BadInputException(
                        "the bench must return, for each period, x in all slots or in the read-out");
            }
            IntStream.range(0, schedule.neurons().size()).forEach(neuron -> {
                int[] own = IntStream.range(0, x.size() * places.length)
                        .filter(i -> places[i % places.length] / period == neuron)
                        .toArray();
                recordings.add(new Recording(
                        run,
                        neuron,
                        Arrays.stream(own)
                                .mapToDouble(i -> 1.0
                                        + period * Math.floorDiv(i, places.length)
                                        + places[i % places.length] % period)
                                .toArray(),
                        Arrays.stream(own)
                                .mapToDouble(i -> x.get(i / places.length)[i % places.length])
                                .toArray()));
            });
        }
        return recordings;
    }
}
