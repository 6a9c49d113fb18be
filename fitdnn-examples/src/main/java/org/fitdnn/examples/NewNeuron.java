package org.fitdnn.examples;

import java.util.Locale;
import java.util.Map;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.contract.Check;
import org.fitdnn.contract.Contracts;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** A neuron with dynamics of its own, checked and then trained: a damped resonator, x″ + 2ζω x′ + ω² x = ω² sin a. */
public final class NewNeuron extends FitdnnModule {
    private static final Parameter<Double> OMEGA = Parameter.real("omega", 2, "the natural frequency")
            .in("rad / model time")
            .positive();
    private static final Parameter<Double> ZETA =
            Parameter.real("zeta", 0.7, "the damping ratio").positive();

    /** The state is (x, x′). Its Jacobians are left to finite differences. */
    private record Resonator(double omega, double zeta) implements GeneralNeuron {
        @Override
        public double[] initialState() {
            return new double[] {0, 0};
        }

        @Override
        public void rate(double[] state, double a, double[] rate) {
            rate[0] = state[1];
            rate[1] = omega * omega * (Math.sin(a) - state[0]) - 2 * zeta * omega * state[1];
        }

        @Override
        public double output(double[] state, double a) {
            return state[0];
        }
    }

    @Override
    protected void configure() {
        register(
                Neuron.class,
                "resonator",
                "a damped resonator, driven by sin a",
                given -> new Resonator(given.get(OMEGA), given.get(ZETA)),
                OMEGA,
                ZETA);
    }

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create(new NewNeuron());
        for (Check check : Contracts.of(fitdnn, "resonator")) {
            System.out.println(check.name() + ": " + check.run().orElse("ok"));
        }
        Run run = fitdnn.train(
                Settings.of(Map.of("neuron", "resonator:zeta=0.5", "nodes", 20, "substeps", 3, "epochs", 3)));
        System.out.printf(
                Locale.ROOT, "accuracy %.3f%n", run.test().orElseThrow().value());
    }
}
