package org.fitdnn.training.internal.engine;

import org.fitdnn.api.training.Optimizer;

/** A way through one epoch of gradient descent. */
public interface Descent {
    /** What the trainer decides around each update. */
    interface Steering {
        /** The next update's number, rate and decay. */
        Optimizer.Step nextStep();

        /** Called after each update, to constrain the modulations. */
        void constrain(Optimizer.Step step);

        /** Called between batches, with the samples done and the sum of their losses. It may throw to stop. */
        void report(int samples, double loss);
    }

    void run(Feed feed, Steering steering);
}
