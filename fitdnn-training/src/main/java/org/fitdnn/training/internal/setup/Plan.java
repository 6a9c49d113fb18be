package org.fitdnn.training.internal.setup;

import java.util.List;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;

/**
 * A run that has been checked and is ready to start.
 *
 * @param start the model before training, with every setting resolved
 * @param split the data, in the user's units
 * @param trainingSolver the model's solver on the hardware to train on
 * @param scoringSolver the same on the one device to score on
 * @param estimator how gradients are found
 * @param optimizer how they are applied
 * @param augmentations applied in order
 * @param learnsDelays whether the loops are only candidates
 */
public record Plan(
        Model start,
        Split split,
        Solver trainingSolver,
        Solver scoringSolver,
        GradientEstimator estimator,
        Optimizer optimizer,
        List<Augmentation> augmentations,
        boolean learnsDelays) {
    public Settings settings() {
        return start.settings();
    }

    /** The model with other weights, and perhaps fewer loops. */
    public Model with(Schedule schedule, Parameters weights) {
        return start.withScheduled(
                ScheduledNetwork.of(schedule, start.scheduled().neurons(), weights));
    }

    public <T> T get(Parameter<T> option) {
        return settings().get(option);
    }
}
