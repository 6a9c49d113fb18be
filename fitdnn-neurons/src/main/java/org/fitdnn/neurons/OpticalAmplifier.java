package org.fitdnn.neurons;

import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.neurons.internal.formula.Compiled;

/**
 * A semiconductor optical amplifier (Agrawal and Olsson, 1989): τ_c h′ = g₀L − h − P (e^h − 1) and x = P e^h, with powers in
 * units of P_sat. Power cannot be negative, so the drive enters as P = P₀ (a + √(a² + 1)). It starts at rest.
 *
 * @param carrierLifetime τ_c
 * @param smallSignalGain g₀L
 * @param restPower P₀
 */
record OpticalAmplifier(double carrierLifetime, double smallSignalGain, double restPower) {
    GeneralNeuron neuron() {
        double rest = Roots.ofFalling(h -> smallSignalGain - h - restPower * Math.expm1(h), 0, smallSignalGain);
        return new Formulas("h")
                .with("tau_c", carrierLifetime)
                .with("g0L", smallSignalGain)
                .with("P0", restPower)
                .with("P", "P0 * (a + sqrt(a^2 + 1))")
                .compile("P * exp(h)", "(g0L - h - P * (exp(h) - 1)) / tau_c")
                .neuron(new double[0], new double[] {rest}, Compiled.Description.NONE);
    }
}
