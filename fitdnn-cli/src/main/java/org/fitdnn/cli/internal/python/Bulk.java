package org.fitdnn.cli.internal.python;

import java.util.Arrays;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.devices.FittedDevice;
import org.fitdnn.hardware.Capture;

/** Whole arrays in one call, where the API gives one number at a time. */
public final class Bulk {
    private Bulk() {}

    /** The rows J of each neuron, b of each neuron and each M_d, with one value for each slot. */
    public static double[][] steps(ScheduleEquation equation) {
        int neurons = equation.schedule().neurons().size();
        int loops = equation.schedule().loops().size();
        return Stream.of(
                        rows(neurons, equation.slots(), equation::drive),
                        rows(neurons, equation.slots(), equation::bias),
                        rows(loops, equation.slots(), equation::modulation))
                .flatMap(Arrays::stream)
                .toArray(double[][]::new);
    }

    /** The rows x of each neuron and a of each neuron, at t = 0 and at so many points in each slot, up to its end. */
    public static double[][] trace(ScheduleSolution solution, int points) {
        int neurons = solution.equation().schedule().neurons().size();
        return rows(2 * neurons, Math.multiplyExact(solution.equation().slots(), points) + 1, (row, point) -> {
            double time = (double) point / points;
            int slot = Math.max(0, point - 1) / points;
            return row < neurons ? solution.xAt(row, time) : solution.activation(row - neurons, slot, time - slot);
        });
    }

    private static double[][] rows(int rows, int columns, ToDoubleBiFunction<Integer, Integer> entry) {
        return IntStream.range(0, rows)
                .mapToObj(row -> IntStream.range(0, columns)
                        .mapToDouble(column -> entry.applyAsDouble(row, column))
                        .toArray())
                .toArray(double[][]::new);
    }

    public static double[] response(FittedDevice.FreeRun run) {
        return IntStream.range(0, run.trace().size()).mapToDouble(run::model).toArray();
    }

    /** The times, and the volts. */
    public static double[][] samples(Capture capture) {
        return rows(2, capture.size(), (row, sample) -> row == 0 ? capture.time(sample) : capture.volts(sample));
    }

    public static double[][] inputs(Dataset samples) {
        return IntStream.range(0, samples.size()).mapToObj(samples::input).toArray(double[][]::new);
    }

    public static double[][] targets(Dataset samples) {
        return IntStream.range(0, samples.size()).mapToObj(samples::target).toArray(double[][]::new);
    }
}
