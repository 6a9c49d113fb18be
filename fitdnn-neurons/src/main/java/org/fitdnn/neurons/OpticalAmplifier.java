package org.fitdnn.neurons;

import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * A semiconductor optical amplifier (Agrawal and Olsson, 1989): τ_c h′ = g₀L − h − P (e^h − 1) and x = P e^h, with powers in
 * units of P_sat. Power cannot be negative, so the drive enters as P = P₀ (a + √(a² + 1)). It starts at rest.
 *
 * @param carrierLifetime τ_c
 * @param smallSignalGain g₀L
 * @param restPower P₀
 */
record OpticalAmplifier(double carrierLifetime, double smallSignalGain, double restPower) implements GeneralNeuron {
    @Override
    public double[] initialState() {
        return new double[] {Roots.ofFalling(h -> smallSignalGain - h - restPower * Math.expm1(h), 0, smallSignalGain)};
    }

    @Override
    public void rate(double[] state, double a, double[] rate) {
        rate[0] = (smallSignalGain - state[0] - power(a) * (Math.exp(state[0]) - 1)) / carrierLifetime;
    }

    @Override
    public double output(double[] state, double a) {
        return power(a) * Math.exp(state[0]);
    }

    @Override
    public void rateJacobian(double[] state, double a, double[] jacobian) {
        double gain = Math.exp(state[0]);
        jacobian[0] = -(1 + power(a) * gain) / carrierLifetime;
        jacobian[1] = -power(a) / Math.sqrt(a * a + 1) * (gain - 1) / carrierLifetime;
    }

    @Override
    public void outputGradient(double[] state, double a, double[] gradient) {
        gradient[0] = output(state, a);
        gradient[1] = gradient[0] / Math.sqrt(a * a + 1);
    }

    private double power(double a) {
        return restPower * (a + Math.sqrt(a * a + 1));
    }
}
