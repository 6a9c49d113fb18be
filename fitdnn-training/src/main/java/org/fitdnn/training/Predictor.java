package org.fitdnn.training;

/**
 * Runs a series model on a stream, with the state carried from call to call. Steps that are fed in pieces give what they
 * give when fed whole, and memory does not grow. It serves one thread.
 */
public interface Predictor {
    /** The outputs for the next steps, in the targets' units, from inputs in the user's units. */
    double[][] next(double[][] inputs);

    /** The same for one step. */
    default double[] next(double[] input) {
        return next(new double[][] {input})[0];
    }

    /**
     * Runs freely for so many steps, with the outputs fed back as inputs. A model's predictor logs a warning if the run
     * leaves the range of the steps that it was fed.
     *
     * @throws org.fitdnn.api.BadInputException if the model has an input that it does not predict
     * @throws org.fitdnn.api.NumericalException if the forecast diverges
     */
    double[][] forecast(int steps);

    /** Goes back to rest, for a new sequence. */
    void reset();
}
