package org.fitdnn.solvers.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.internal.kernels.Reals;

/** What an engine holds after it has solved one equation. */
record EngineSolution(ScheduleEquation equation, Engine engine) implements ScheduleSolution {
    @Override
    public double x(int neuron, int slot, double fraction) {
        return engine.x(neuron, slot, fraction, 0);
    }

    @Override
    public double activation(int neuron, int slot, double fraction) {
        return ScheduleSolution.super.activation(neuron, slot, engine.holdsActivation() ? 1 : fraction);
    }

    @Override
    public double[] readout(int period) {
        int nodes = engine.readoutPlaces.length;
        return IntStream.range(0, nodes)
                .mapToDouble(node -> engine.readouts.get((period * nodes + node) * engine.width))
                .toArray();
    }

    @Override
    public History history() {
        Engine solved = engine;
        return equation.historyAfter(
                (neuron, slot, fraction) -> solved.x(neuron, slot, fraction, 0),
                IntStream.range(0, engine.neurons).mapToObj(engine::endState).toList());
    }

    @Override
    public ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
        Reals errors = engine.readouts.like(engine.readouts.length());
        int nodes = engine.readoutPlaces.length;
        for (int row = 0; row < equation.periods() * nodes; row++) {
            errors.set(row * engine.width, readoutErrors.get(row / nodes)[row % nodes]);
        }
        Reals driveErrors = engine.drives.like(engine.drives.length());
        ScheduleSensitivity gradient = ScheduleSensitivity.zeros(equation.schedule(), equation.periods());
        engine.backward(errors, driveErrors, gradient.modulations().data, gradient.biases().data);
        Arrays.setAll(gradient.drives().data, row -> driveErrors.get(row * engine.width));
        return gradient;
    }
}
