package org.fitdnn.solvers.internal.engine;

import java.util.Locale;
import java.util.Map;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.internal.kernels.Reals;

/**
 * What an engine is built for: a network, and so many independent runs of it side by side.
 *
 * @param network gives the schedule and the neurons; the weights come with each run
 * @param kind an array of the precision to work in
 * @param curves the float32 curves that may stand in for first-order neurons
 * @param count the most runs
 * @param periods the most periods in a run
 */
public record Lanes(ScheduledNetwork network, Reals kind, Map<Integer, FloatCurve> curves, int count, int periods) {
    private static final double MOST_VALUES = 5e8;

    /** One run in float64. */
    public static Lanes of(ScheduleEquation equation) {
        return new Lanes(equation.network(), Reals.exact(), Map.of(), 1, equation.periods());
    }

    public static Lanes of(ScheduleWorkload workload) {
        return new Lanes(
                workload.network(),
                Reals.fast(workload.streams()),
                workload.curves(),
                workload.streams(),
                workload.periods());
    }

    public Schedule schedule() {
        return network.schedule();
    }

    /** The length of a row, which has one value for each lane. */
    public int width() {
        return kind.width(count);
    }

    /** So many rows of zeros. */
    public Reals rows(double rows) {
        return kind.like(lengthOf(rows * width()));
    }

    /** So many values as the length of an array, unless they are too many. */
    public int lengthOf(double values) {
        if (values > MOST_VALUES) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the solver would have to hold %.3g values at once, and its limit is 500 million; use fewer substeps, nodes or steps, or shorter delays",
                    values));
        }
        return (int) values;
    }

    /** The curve of a first-order neuron. */
    public Curve curve(int neuron) {
        return new Curve((Nonlinearity) network.neurons().get(neuron), curves.get(neuron));
    }
}
