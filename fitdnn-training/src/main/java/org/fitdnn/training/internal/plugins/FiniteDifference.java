package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.ScheduleEstimator;
import org.fitdnn.internal.math.CentralDifference;

/** Moves each value of J, b and the M_d up and down, and solves again. */
final class FiniteDifference implements ScheduleEstimator {
    private final double step;

    FiniteDifference(double step) {
        this.step = step;
    }

    @Override
    public ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        ScheduleEquation equation = solution.equation();
        Schedule schedule = equation.schedule();
        Parameters weights = equation.parameters().copy();
        List<double[]> drives = equation.drives();
        DoubleSupplier objective = () -> {
            ScheduleSolution moved = solver.run(new ScheduleEquation(
                    equation.network().withParameters(weights),
                    drives,
                    equation.sample(0),
                    equation.circuit(),
                    equation.history()));
            return IntStream.range(0, drives.size())
                    .mapToDouble(period -> {
                        double[] readout = moved.readout(period);
                        return IntStream.range(0, readout.length)
                                .mapToDouble(n -> readout[n] * errors.readouts().get(period)[n])
                                .sum();
                    })
                    .sum();
        };
        int nodes = schedule.inputNodes();
        ScheduleSensitivity gradient = ScheduleSensitivity.zeros(schedule, drives.size());
        Arrays.setAll(
                gradient.drives().data, i -> CentralDifference.of(objective, drives.get(i / nodes), i % nodes, step));
        Arrays.setAll(
                gradient.biases().data,
                i -> schedule.hasBias(i % schedule.period())
                        ? CentralDifference.of(objective, weights.biases().data, i, step)
                        : 0);
        Arrays.setAll(
                gradient.modulations().data, i -> CentralDifference.of(objective, weights.modulations().data, i, step));
        return gradient;
    }

    @Override
    public boolean isExact() {
        return true;
    }
}
