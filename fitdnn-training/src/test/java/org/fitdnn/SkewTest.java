package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.InitialWeights;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Channels of M that come before or after those of J and b. */
class SkewTest {
    private static Solver device(String solver, String keys) {
        Settings settings = Fixtures.settings(keys.replaceAll("(\\S+)", "hardware.$1"));
        return Fixtures.FITDNN.hardware(settings).device(Fixtures.solver(solver), 1, 1);
    }

    private static ScheduleEquation equation(Schedule schedule, String f, Parameters weights, int periods) {
        return ScheduledNetwork.of(schedule, List.of(Fixtures.FITDNN.catalog().create(Neuron.class, f)), weights)
                .equation(Collections.nCopies(periods, new double[] {0.7}), 0);
    }

    @ParameterizedTest
    @CsvSource({"trapezoid:substeps=256,0.3", "trapezoid:substeps=256,-0.3", "adaptive,0.3", "adaptive,-0.3"})
    void aLoopOpensAndShutsLaterByTheSkew(String solver, double skew) {
        // The loop is open in the second slot, and brings the history x = 1. So x′ = −x + 1 from 1 + skew to 2 + skew.
        Schedule schedule = Schedule.builder(3, 1, 1)
                .theta(1)
                .neuron(1, 1)
                .loop(0, 0, 10)
                .input(0, 0, 3)
                .readout(0, 0, 3)
                .build();
        Parameters weights = Parameters.zeros(schedule);
        weights.modulations().set(1, 1);
        double[] x = device(solver, "drive.skew=" + skew)
                .run(equation(schedule, "expr:a", weights, 1))
                .readout(0);
        for (int t = 1; t <= 3; t++) {
            double pulse = Math.exp(-Math.max(0, t - 2 - skew)) - Math.exp(-Math.max(0, t - 1 - skew));
            assertThat(x[t - 1]).isCloseTo(Math.exp(-t) + pulse, within(1e-5));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.2, -0.2})
    void behindALowPassTheMarchAndItsGradientAreRight(double skew) {
        Schedule ring = Schedule.builder(4, 1, 1)
                .theta(2)
                .neuron(1, 0.2)
                .loop(0, 0, 3)
                .loop(0, 0, 5.4)
                .input(0, 0, 4)
                .readout(0, 0, 4)
                .carry(true)
                .build();
        Parameters weights = InitialWeights.draw(ring, Fixtures.settings("loop-gain=0.5"), 0);
        for (int link = 0; link < ring.links(); link++) {
            weights.modulations().set(link, Math.sin(2.0 * link));
        }
        String keys = "drive.bandwidth=6 drive.skew=" + skew;
        ScheduleEquation equation = equation(ring, "sin", weights, 3);
        assertThat(device("trapezoid:substeps=256", keys).run(equation).readout(2))
                .containsExactly(device("adaptive", keys).run(equation).readout(2), within(1e-4));

        Solver coarse = device("trapezoid:substeps=6", keys);
        double[] gradient = coarse.run(equation)
                .adjoint(List.of(new double[4], new double[4], new double[] {0, 0, 0, 1}))
                .modulations()
                .data;
        for (int link = 0; link < ring.links(); link++) {
            Parameters moved = weights.copy();
            moved.modulations().plus(link, 1e-7);
            double change = coarse.run(equation(ring, "sin", moved, 3)).readout(2)[3]
                    - coarse.run(equation).readout(2)[3];
            assertThat(gradient[link]).isCloseTo(change / 1e-7, within(1e-6));
        }
    }
}
