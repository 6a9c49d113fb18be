package org.fitdnn.neurons;

import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.neurons.internal.formula.Compiled;

/**
 * An optoelectronic oscillator with a band-pass: T_R x′ = −(1 + T_R/T_H) x − y + β cos²(a + φ) and T_H y′ = x. It starts at
 * rest. Its corner frequencies are 1/T_H and 1/T_R, in radians per unit of time.
 *
 * @param responseTime T_R
 * @param highPassTime T_H
 * @param beta β
 * @param phi φ
 */
record BandpassOscillator(double responseTime, double highPassTime, double beta, double phi) {
    GeneralNeuron neuron() {
        return new Formulas("x", "y")
                .with("T_R", responseTime)
                .with("T_H", highPassTime)
                .with("beta", beta)
                .with("phi", phi)
                .compile("x", "(beta * cos(a + phi)^2 - (1 + T_R / T_H) * x - y) / T_R", "x / T_H")
                .neuron(
                        new double[0],
                        new double[] {0, Math.cos(phi) * Math.cos(phi) * beta},
                        Compiled.Description.NONE);
    }
}
