package org.fitdnn.baseline;

import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Score;

/** What all tables of rivals show. */
final class Figures {
    private Figures() {}

    /** The accuracy, or the NMSE of a series, or else the mean squared error. */
    static double value(Score score) {
        return score.nmse().orElse(score.value());
    }

    /** Those of W_in and W_out, for one sample or one step of a series. */
    static long digitalMultiplyAdds(Model model) {
        Schedule schedule = model.schedule();
        return (long) model.schema().features() * schedule.inputNodes()
                + (long) schedule.outputs() * schedule.readoutNodes();
    }

    static long loopMultiplyAdds(Model model) {
        return (long) model.periodsPerSample() * model.schedule().links();
    }
}
