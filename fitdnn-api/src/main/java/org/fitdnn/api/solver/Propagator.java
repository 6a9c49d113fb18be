package org.fitdnn.api.solver;

import java.util.function.BiFunction;
import org.fitdnn.api.schedule.Schedule;

/**
 * Carries a batch through the hidden layers in float32: from the drive to the read-out, and the error back. It owns its
 * work space, so each thread has its own. A sample's result must not depend on the other samples in its batch.
 */
public interface Propagator {
    /** Solves each row of the batch's drive with the workload's live weights, and writes the read-out. */
    void forward(Batch batch);

    /**
     * Follows a forward pass: writes the batch's drive error, and adds the rest of the gradient, summed over the rows,
     * to {@code gradient}. Per-sample descent passes the live weights as {@code gradient}, so a weight must be read
     * before it is added to.
     */
    void backward(Batch batch, LoopWeights gradient);

    /**
     * Follows a forward pass from rest: names the exact derivatives of one stream's read-outs, as sums of those of its drives,
     * modulations and biases. It is the transpose of the adjoint. See {@link Solver#forTangents}.
     */
    default void tangents(Batch batch, int stream, Tangents tangents, Tangents.Ends ends) {
        throw new UnsupportedOperationException("this solver has no tangents");
    }

    /**
     * Writes x at the end of each slot of a {@link Schedule#layers layer}, from the first period of the last forward pass.
     * Each stream has one {@link Batch#widthFor padded} row, in which one neuron's slots follow another's.
     */
    void states(int layer, float[] into);

    /** The same for a. */
    void activations(int layer, float[] into);

    /** A new propagator for another thread, which makes the same choices as this one without making them again. */
    Propagator fork();

    /** @deprecated Use {@link #streamByStream}. */
    @Deprecated
    static Propagator rowByRow(
            Solver solver, Workload workload, BiFunction<Solution, double[], Sensitivity> backwardPass) {
        return streamByStream(
                solver,
                ScheduleWorkload.of(workload),
                (solution, errors) -> ScheduleSensitivity.of(
                        solution.equation().schedule(),
                        backwardPass.apply(
                                solution.asSolution(), errors.readouts().get(0))));
    }

    /** A propagator that solves one stream at a time in float64, and asks {@code backwardPass} for each gradient. */
    static Propagator streamByStream(
            Solver solver,
            ScheduleWorkload workload,
            BiFunction<ScheduleSolution, Errors, ScheduleSensitivity> backwardPass) {
        return new StreamByStreamPropagator(solver, workload, backwardPass);
    }
}
