package org.fitdnn.cli.internal.python;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Trajectory;
import org.fitdnn.devices.FittedDevice;

/** Whole arrays in one call, where the API gives one number at a time. */
public final class Bulk {
    private Bulk() {}

    /** The rows J, b and each M_d, with one value for each slot. */
    public static double[][] steps(DelayEquation equation) {
        Stream<IntToDoubleFunction> loops = IntStream.range(
                        0, equation.architecture().loops())
                .mapToObj(loop -> slot -> equation.modulation(loop, slot));
        return Stream.concat(Stream.<IntToDoubleFunction>of(equation::drive, equation::bias), loops)
                .map(signal -> IntStream.range(0, equation.architecture().slots())
                        .mapToDouble(signal)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The rows x and a, with one value for each time. */
    public static double[][] trace(Trajectory trajectory, double[] times) {
        return Stream.<DoubleUnaryOperator>of(trajectory::x, trajectory::activation)
                .map(signal -> Arrays.stream(times).map(signal).toArray())
                .toArray(double[][]::new);
    }

    public static double[] response(FittedDevice.FreeRun run) {
        return IntStream.range(0, run.trace().size()).mapToDouble(run::model).toArray();
    }

    public static double[][] inputs(Dataset samples) {
        return IntStream.range(0, samples.size()).mapToObj(samples::input).toArray(double[][]::new);
    }

    public static double[][] targets(Dataset samples) {
        return IntStream.range(0, samples.size()).mapToObj(samples::target).toArray(double[][]::new);
    }
}
