package org.fitdnn.neurons;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.neurons.internal.formula.Compiled;
import org.fitdnn.neurons.internal.formula.Compiler;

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
        double swing) {
    private static final double CHARGE = 1.602176634e-19;

    GeneralNeuron neuron() {
        double photonsPerUnit = photonLifetime * swing / CHARGE;
        Compiler equations = new Formulas("x", "m")
                .with("escape", unitSeconds / photonLifetime)
                .with("loss", unitSeconds / carrierLifetime)
                .with("depletion", unitSeconds * gain * photonsPerUnit)
                .with("floor", gain * photonLifetime * transparency)
                .with("seeding", spontaneous / (gain * photonLifetime * photonsPerUnit))
                .with("compression", compression * photonsPerUnit)
                .with("bias", bias / swing)
                .with("stimulated", "m * x * (1 / (1 + compression * x))")
                .with("decay", "loss * (m + floor)")
                .compile(
                        "x",
                        "escape * (stimulated - x) + seeding * decay",
                        "depletion * (bias + a / sqrt(1 + a^2) - stimulated) - decay");
        Compiled.Description description =
                new Compiled.Description(Optional.empty(), OptionalDouble.of(unitSeconds), Optional.empty());
        return equations.neuron(
                new double[0], rest(equations.neuron(new double[0], new double[2], description)), description);
    }

    /** The carrier equation is linear in m, so it gives m for each x, and the photon equation is left to solve. */
    private double[] rest(GeneralNeuron laser) {
        DoubleUnaryOperator inversion = x -> rates(laser, x, 0)[1] / (rates(laser, x, 0)[1] - rates(laser, x, 1)[1]);
        double x =
                Roots.ofFalling(trial -> rates(laser, trial, inversion.applyAsDouble(trial))[0], 0, 1 + bias / swing);
        return new double[] {x, inversion.applyAsDouble(x)};
    }

    private static double[] rates(GeneralNeuron laser, double x, double m) {
        double[] rates = new double[2];
        laser.rate(new double[] {x, m}, 0, rates);
        return rates;
    }
}
