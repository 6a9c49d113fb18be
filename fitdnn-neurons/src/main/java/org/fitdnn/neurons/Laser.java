package org.fitdnn.neurons;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * A single-mode diode laser: S′ = (G − 1/τ_p) S + β n/τ_s and n′ = I/e − n/τ_s − G S, with G = g (n − n₀) / (1 + εS). The
 * driver saturates: I = I_bias + I_swing · a / √(1 + a²). It starts at rest.
 *
 * <p>The state is (x, m). Here x = S / S₁, where S₁ = τ_p I_swing / e is the rise in S for one swing of the current, and
 * m = g τ_p (n − n₀), which is 1 at threshold. Parameters are in seconds and amperes.
 *
 * @param unitSeconds the length of one unit of model time
 * @param photonLifetime τ_p
 * @param carrierLifetime τ_s
 * @param gain g
 * @param transparency n₀
 * @param compression ε
 * @param spontaneous β
 * @param bias I_bias
 * @param swing I_swing
 */
record Laser(
        double unitSeconds,
        double photonLifetime,
        double carrierLifetime,
        double gain,
        double transparency,
        double compression,
        double spontaneous,
        double bias,
        double swing)
        implements GeneralNeuron {
    private static final double CHARGE = 1.602176634e-19;

    @Override
    public OptionalDouble timeUnit() {
        return OptionalDouble.of(unitSeconds);
    }

    @Override
    public double[] initialState() {
        // At rest, the carrier equation gives m for each x, and the photon equation is left to solve.
        DoubleUnaryOperator inversion = x -> (pump(0) - loss() * floor()) / (loss() + depletion() * x / saturation(x));
        double x = Roots.ofFalling(trial -> photonRate(trial, inversion.applyAsDouble(trial)), 0, 1 + bias / swing);
        return new double[] {x, inversion.applyAsDouble(x)};
    }

    @Override
    public void rate(double[] state, double a, double[] rate) {
        double x = state[0];
        double m = state[1];
        rate[0] = photonRate(x, m);
        rate[1] = pump(a) - loss() * (m + floor()) - depletion() * m * x / saturation(x);
    }

    @Override
    public double output(double[] state, double a) {
        return state[0];
    }

    @Override
    public void rateJacobian(double[] state, double a, double[] jacobian) {
        double perInversion = state[0] / saturation(state[0]);
        double perPhoton = state[1] / (saturation(state[0]) * saturation(state[0]));
        jacobian[0] = escape() * (perPhoton - 1);
        jacobian[1] = escape() * perInversion + seeding();
        jacobian[2] = 0;
        jacobian[3] = -depletion() * perPhoton;
        jacobian[4] = -loss() - depletion() * perInversion;
        jacobian[5] = depletion() / ((1 + a * a) * Math.sqrt(1 + a * a));
    }

    @Override
    public void outputGradient(double[] state, double a, double[] gradient) {
        Arrays.fill(gradient, 0);
        gradient[0] = 1;
    }

    private double photonRate(double x, double m) {
        return escape() * (m / saturation(x) - 1) * x + seeding() * (m + floor());
    }

    private double pump(double a) {
        return depletion() * (bias / swing + a / Math.sqrt(1 + a * a));
    }

    private double photonsPerUnit() {
        return photonLifetime * swing * (1 / CHARGE);
    }

    private double saturation(double x) {
        return 1 + compression * photonsPerUnit() * x;
    }

    private double escape() {
        return unitSeconds / photonLifetime;
    }

    private double loss() {
        return unitSeconds / carrierLifetime;
    }

    private double depletion() {
        return unitSeconds * gain * photonsPerUnit();
    }

    private double floor() {
        return gain * photonLifetime * transparency;
    }

    private double seeding() {
        return spontaneous * loss() / (gain * photonLifetime * photonsPerUnit());
    }
}
