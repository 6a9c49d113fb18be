package org.fitdnn.api.hardware;

import java.util.List;
import java.util.Optional;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/** A {@link Bench} for series and any other {@link Schedule}. Only {@link #run} is required. Register it as a {@code Bench}. */
public interface ScheduleBench extends Bench {
    @Override
    List<double[]> run(ScheduleEquation signals);

    @Override
    default Optional<String> objectionTo(Schedule schedule) {
        return Optional.empty();
    }

    /** @deprecated Use {@link #run}. */
    @Deprecated
    @Override
    default double[] play(DelayEquation signals) {
        return run(ScheduleEquation.of(signals)).get(0);
    }
}
