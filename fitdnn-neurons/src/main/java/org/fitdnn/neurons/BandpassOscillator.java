package org.fitdnn.neurons;

import java.util.Arrays;
import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * An optoelectronic oscillator with a band-pass: T_R x′ = −(1 + T_R/T_H) x − y + β cos²(a + φ) and T_H y′ = x. It starts at
 * rest. Its corner frequencies are 1/T_H and 1/T_R, in radians per unit of time.
 *
 * @param responseTime T_R
 * @param highPassTime T_H
 * @param beta β
 * @param phi φ
 */
record BandpassOscillator(double responseTime, double highPassTime, double beta, double phi) implements GeneralNeuron {
    @Override
    public double[] initialState() {
        return new double[] {0, transmitted(0)};
    }

    @Override
    public void rate(double[] state, double a, double[] rate) {
        rate[0] = (transmitted(a) - (1 + responseTime / highPassTime) * state[0] - state[1]) / responseTime;
        rate[1] = state[0] / highPassTime;
    }

    @Override
    public double output(double[] state, double a) {
        return state[0];
    }

    @Override
    public void rateJacobian(double[] state, double a, double[] jacobian) {
        jacobian[0] = -1 / responseTime - 1 / highPassTime;
        jacobian[1] = -1 / responseTime;
        jacobian[2] = -beta * Math.sin(2 * (a + phi)) / responseTime;
        jacobian[3] = 1 / highPassTime;
        jacobian[4] = 0;
        jacobian[5] = 0;
    }

    @Override
    public void outputGradient(double[] state, double a, double[] gradient) {
        Arrays.fill(gradient, 0);
        gradient[0] = 1;
    }

    private double transmitted(double a) {
        double cosine = Math.cos(a + phi);
        return beta * cosine * cosine;
    }
}
