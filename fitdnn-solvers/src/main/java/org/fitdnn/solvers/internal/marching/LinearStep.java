package org.fitdnn.solvers.internal.marching;

import static org.fitdnn.solvers.internal.marching.GeneralStepper.EXTRAPOLATION;
import static org.fitdnn.solvers.internal.marching.GeneralStepper.GAMMA;

import java.util.Arrays;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.solver.Tangents;

/** One step of {@link GeneralStepper}'s rule, linearised where it was taken. It serves the adjoint and the tangents alike. */
final class LinearStep {
    /** What a stepper has kept of a point: s, then the first stage's y and a. */
    interface Tape {
        double at(int point, int lane, int index);
    }

    private final GeneralNeuron neuron;
    private final Tape tape;
    private final boolean implicit;
    private final double step;
    private final int n;
    private final ImplicitStage first;
    private final ImplicitStage second;
    private final double[] s;
    private final double[] y;
    private final double[] stageError;
    private boolean timePasses;

    /** [∂G/∂s, ∂G/∂a] at the step's end. */
    final double[] outputGradient;

    LinearStep(GeneralNeuron neuron, Tape tape, boolean implicit, double step) {
        this.neuron = neuron;
        this.tape = tape;
        this.implicit = implicit;
        this.step = step;
        n = neuron.initialState().length;
        first = new ImplicitStage(neuron, GAMMA * step, 0);
        second = new ImplicitStage(neuron, GAMMA * step, 0);
        s = new double[n];
        y = new double[n];
        stageError = new double[n];
        outputGradient = new double[n + 1];
    }

    /** Takes the step that ends at a point, the q-th of its slot, with this activation. */
    void moveTo(int point, int q, int lane, double a) {
        timePasses = q > 0;
        for (int i = 0; i < n; i++) {
            s[i] = tape.at(point, lane, i);
            y[i] = tape.at(point, lane, n + i);
        }
        neuron.outputGradient(s, a, outputGradient);
        if (timePasses) {
            first.linearise(y, tape.at(point, lane, 2 * n));
        }
        if (timePasses && implicit) {
            second.linearise(s, a);
        }
    }

    /** Turns the errors in s and a at the step's end into those at its start, in place. Returns the whole error in the later a. */
    double back(double[] error) {
        double aError = error[n];
        error[n] = 0;
        if (timePasses && implicit) {
            aError += second.solveBack(error);
            for (int i = 0; i < n; i++) {
                stageError[i] = EXTRAPOLATION * error[i];
            }
            double betweenError = first.solveBack(stageError);
            for (int i = 0; i < n; i++) {
                error[i] = (1 - EXTRAPOLATION) * error[i] + stageError[i];
            }
            aError += GAMMA * betweenError;
            error[n] = (1 - GAMMA) * betweenError;
        } else if (timePasses) {
            error[n] = first.stepExplicitlyBack(step, error);
        }
        return aError;
    }

    Stepper.Tangent tangent(int lane, Tangents tangents) {
        return new Forward(lane, tangents);
    }

    /** The way back from one state gives what that state owes to all before it. */
    private final class Forward implements Stepper.Tangent {
        private final int lane;
        private final Tangents tangents;

        /** For each state, its shares in the earlier states and the earlier a; and in the later a. */
        private final double[][] shares = new double[n][n + 1];

        private final double[] laterShares = new double[n];

        /** The stages' slopes from which those were found. A linear filter has the same at every point. */
        private final double[][] slopes = new double[2][n * (n + 1)];

        /** The first rows of the states at the last point, and of those before. */
        private int now;

        private int earlier;

        Forward(int lane, Tangents tangents) {
            this.lane = lane;
            this.tangents = tangents;
            now = tangents.rows(n);
            earlier = tangents.rows(n);
            Arrays.fill(slopes[0], Double.NaN);
        }

        @Override
        public void advance(int point, int q, double a, int aRow, int earlierARow, int xRow, int earlierXRow) {
            moveTo(point, q, lane, a);
            if (timePasses) {
                step(aRow, earlierARow);
            }
            for (int j = 0; j <= n; j++) {
                tangents.add(outputGradient[j], j < n ? now + j : aRow);
            }
            tangents.store(xRow);
        }

        private void step(int aRow, int earlierARow) {
            boolean firstDiffers = first.differsFrom(slopes[0]);
            boolean secondDiffers = second.differsFrom(slopes[1]);
            for (int i = 0; (firstDiffers || secondDiffers) && i < n; i++) {
                Arrays.fill(shares[i], 0);
                shares[i][i] = 1;
                laterShares[i] = back(shares[i]);
            }
            int free = earlier;
            earlier = now;
            now = free;
            for (int i = 0; i < n; i++) {
                tangents.add(laterShares[i], aRow);
                for (int j = 0; j <= n; j++) {
                    tangents.add(shares[i][j], j < n ? earlier + j : earlierARow);
                }
                tangents.store(now + i);
            }
        }
    }
}
