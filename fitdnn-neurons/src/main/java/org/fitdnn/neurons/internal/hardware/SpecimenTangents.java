package org.fitdnn.neurons.internal.hardware;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.Tangents;

/** Takes {@link Tangents} through a specimen's generator, modulators and detector. Their slopes come from its transposes. */
final class SpecimenTangents {
    private final Specimen specimen;
    private final Tangents tangents;

    SpecimenTangents(Specimen specimen, Tangents tangents) {
        this.specimen = specimen;
        this.tangents = tangents;
    }

    /**
     * The ends of the solver's run, from those of the specimen's.
     *
     * @param set the modulations and biases that were set
     * @param drives for a period, J as it was set
     * @param readoutSlopes for a period, the detector's slope at each node
     */
    Tangents.Ends inside(
            Tangents.Ends outside,
            Schedule schedule,
            ScheduleSensitivity set,
            IntFunction<double[]> drives,
            IntFunction<double[]> readoutSlopes) {
        int links = schedule.links();
        int[] weights = IntStream.concat(Arrays.stream(outside.modulations()), Arrays.stream(outside.biases()))
                .toArray();
        int[] acting = through(weights, tangents.rows(weights.length), error -> {
            ScheduleSensitivity gradient = ScheduleSensitivity.zeros(schedule, 0);
            System.arraycopy(error, 0, gradient.modulations().data, 0, links);
            System.arraycopy(error, links, gradient.biases().data, 0, error.length - links);
            specimen.programBack(set.modulations(), set.biases(), gradient);
            return DoubleStream.concat(
                            Arrays.stream(gradient.modulations().data), Arrays.stream(gradient.biases().data))
                    .toArray();
        });
        int played = tangents.rows(schedule.inputNodes());
        int measured = tangents.rows(schedule.readoutNodes());
        return new Tangents.Ends(
                Arrays.copyOf(acting, links),
                Arrays.copyOfRange(acting, links, acting.length),
                period -> through(
                        outside.drives().apply(period),
                        played,
                        error -> specimen.driveBack(drives.apply(period), error)),
                specimen.passesErrors()
                        ? outside.readouts()
                        : (rows, period) ->
                                outside.readouts().accept(scaled(rows, measured, readoutSlopes.apply(period)), period));
    }

    /** The rows of a map's values, from those of its arguments and its transpose. New ones are taken from {@code spare} on. */
    private int[] through(int[] rows, int spare, UnaryOperator<double[]> back) {
        if (!specimen.mixesSteps()) {
            return scaled(rows, spare, back.apply(ones(rows.length)));
        }
        for (int value = 0; value < rows.length; value++) {
            double[] unit = new double[rows.length];
            unit[value] = 1;
            double[] slopes = back.apply(unit);
            for (int i = 0; i < rows.length; i++) {
                tangents.add(slopes[i], rows[i]);
            }
            tangents.store(spare + value);
        }
        return IntStream.range(spare, spare + rows.length).toArray();
    }

    static double[] ones(int count) {
        double[] ones = new double[count];
        Arrays.fill(ones, 1);
        return ones;
    }

    private int[] scaled(int[] rows, int spare, double[] slopes) {
        int[] scaled = rows.clone();
        for (int i = 0; i < rows.length; i++) {
            if (slopes[i] != 1) {
                scaled[i] = spare + i;
                tangents.add(slopes[i], rows[i]);
                tangents.store(scaled[i]);
            }
        }
        return scaled;
    }
}
