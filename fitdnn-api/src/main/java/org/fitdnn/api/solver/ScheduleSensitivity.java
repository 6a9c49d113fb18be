package org.fitdnn.api.solver;

import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;

/**
 * The gradient of a loss with respect to the signals that drive a schedule's neurons.
 *
 * @param drives for J: one row for each period, and one column for each node of the input ports
 * @param modulations one row, with an entry for each link, summed over the periods
 * @param biases K × T, summed over the periods
 */
public record ScheduleSensitivity(DMatrixRMaj drives, DMatrixRMaj modulations, DMatrixRMaj biases) {
    public static ScheduleSensitivity zeros(Schedule schedule, int periods) {
        return new ScheduleSensitivity(
                new DMatrixRMaj(periods, schedule.inputNodes()),
                new DMatrixRMaj(1, schedule.links()),
                new DMatrixRMaj(schedule.neurons().size(), schedule.period()));
    }

    /** @deprecated Fill in {@link #zeros}. */
    @Deprecated
    public static ScheduleSensitivity of(Schedule schedule, Sensitivity paper) {
        DMatrixRMaj none = new DMatrixRMaj(0, 0);
        Parameters lowered = Parameters.of(schedule, new Weights(none, paper.modulations(), paper.biases(), none));
        return new ScheduleSensitivity(
                DMatrixRMaj.wrap(1, schedule.inputNodes(), paper.drive().data),
                lowered.modulations(),
                lowered.biases());
    }

    /** @deprecated Use this sensitivity itself. */
    @Deprecated
    public Sensitivity asSensitivity(Schedule schedule) {
        DMatrixRMaj none = new DMatrixRMaj(0, 0);
        Weights raised = new Parameters(none, modulations, biases, none).asWeights(schedule);
        return new Sensitivity(drives, raised.modulations(), raised.biases());
    }
}
