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

    /** The way back from one state gives what that state owes to all before it. */
    Stepper.Tangent tangent(int lane, Tangents tangents) {
        int states = tangents.rows(2 * n);
        double[] shares = new double[n + 1];
        return (point, q, a, aRow, earlierARow, xRow, earlierXRow) -> {
            moveTo(point, q, lane, a);
            int earlier = states + point % 2 * n;
            int now = states + (point + 1) % 2 * n;
            for (int i = 0; i < n; i++) {
                Arrays.fill(shares, 0);
                shares[i] = 1;
                tangents.add(back(shares), aRow);
                for (int j = 0; j <= n; j++) {
                    tangents.add(shares[j], j < n ? earlier + j : earlierARow);
                }
                tangents.store(now + i);
            }
            for (int j = 0; j <= n; j++) {
                tangents.add(outputGradient[j], j < n ? now + j : aRow);
            }
            tangents.store(xRow);
        };
    }
}
