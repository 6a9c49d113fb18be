package com.example.softsign;

import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Parameter;

/** Adds the neuron {@code softsign}. The file in {@code META-INF/services} names this class. */
public final class SoftsignModule extends FitdnnModule {
    private static final Parameter<Double> GAIN =
            Parameter.real("gain", 2, "the slope at a = 0").positive();

    @Override
    protected void configure() {
        register(Neuron.class, "softsign", "f = gain a / (1 + |a|)", given -> softsign(given.get(GAIN)), GAIN);
    }

    private static Nonlinearity softsign(double gain) {
        return a -> gain * a / (1 + Math.abs(a));
    }
}
