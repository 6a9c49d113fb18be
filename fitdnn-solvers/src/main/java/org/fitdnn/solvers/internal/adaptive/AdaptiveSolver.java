package org.fitdnn.solvers.internal.adaptive;

import java.util.Optional;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;

/** Dormand-Prince 8(5,3) by the method of steps. */
public final class AdaptiveSolver implements ScheduleSolver {
    private final double tolerance;

    public AdaptiveSolver(double tolerance) {
        this.tolerance = tolerance;
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        if (equation.circuit().processNoise() > 0) {
            throw new BadInputException(
                    "the solver adaptive cannot follow process noise (neuron.noise); use --solver trapezoid or euler");
        }
        // The integrator bounds each step's error; those of many steps and layers add up.
        return new AdaptiveSolution(equation, Math.max(1e-14, tolerance / 100));
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return Optional.empty();
    }

    @Override
    public boolean marchesInTime() {
        return true;
    }
}
