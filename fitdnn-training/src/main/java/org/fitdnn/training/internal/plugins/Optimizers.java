package org.fitdnn.training.internal.plugins;

import org.fitdnn.api.training.Optimizer;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;

/** The built-in optimisers. In each, weight decay is decoupled from the gradient. */
public final class Optimizers {
    private Optimizers() {}

    /** w ← w − ηg. */
    public static Optimizer sgd() {
        return new Optimizer() {
            @Override
            public void update(Step step, float[] weights, float[] gradient, float[][] state, int from, int to) {
                descend(step, weights, gradient, from, to);
            }

            @Override
            public boolean isPlainDescent() {
                return true;
            }
        };
    }

    /** v ← μv + g, then w ← w − ηv. */
    public static Optimizer momentum(double momentum) {
        return new Optimizer() {
            @Override
            public void update(Step step, float[] weights, float[] gradient, float[][] state, int from, int to) {
                float[] velocity = state[0];
                for (int i = from; i < to; i++) {
                    float next = (float) momentum * velocity[i] + gradient[i];
                    // Left to decay, a velocity would turn subnormal and slow.
                    velocity[i] = Math.abs(next) < 1e-20f ? 0 : next;
                }
                descend(step, weights, velocity, from, to);
            }

            @Override
            public int stateSize() {
                return 1;
            }
        };
    }

    /** AdamW (Loshchilov and Hutter, 2019). */
    public static Optimizer adamW(double beta1, double beta2, double epsilon) {
        return new Optimizer() {
            @Override
            public void update(Step step, float[] weights, float[] gradient, float[][] state, int from, int to) {
                double meanShare = 1 - StrictMath.pow(beta1, (double) step.count());
                double rootShare = Math.sqrt(1 - StrictMath.pow(beta2, (double) step.count()));
                Elementwise.AdamStep coefficients = new Elementwise.AdamStep(
                        (float) beta1,
                        (float) beta2,
                        (float) (step.rate() * rootShare / meanShare),
                        (float) (epsilon * rootShare),
                        1 - step.rate() * step.decay());
                Kernels.elementwise().adam(coefficients, weights, gradient, state[0], state[1], from, to);
            }

            @Override
            public int stateSize() {
                return 2;
            }
        };
    }

    private static void descend(Optimizer.Step step, float[] weights, float[] direction, int from, int to) {
        if (step.decay() > 0) {
            Kernels.elementwise().affine(1 - step.rate() * step.decay(), 0, weights, from, weights, from, to - from);
        }
        Kernels.elementwise().addScaled(-step.rate(), direction, from, weights, from, to - from);
    }
}
