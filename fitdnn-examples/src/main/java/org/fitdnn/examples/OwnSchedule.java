package org.fitdnn.examples;

import java.util.List;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** Builds a schedule that no option gives, and trains it: a quick and a slow neuron that feed each other. */
public final class OwnSchedule {
    private OwnSchedule() {}

    public static void main(String[] arguments) {
        Schedule schedule = Schedule.builder(20, 1, 1)
                .theta(2)
                .carry(true)
                .neuron(1, 0)
                .neuron(0.6, 0)
                .loop(0, 0, 21)
                .loop(0, 1, 64)
                .loop(1, 1, 19)
                .loop(1, 0, 150, List.of(new Span(0, 10)))
                .input(0, 0, 20)
                .input(1, 0, 20)
                .readout(0, 0, 20)
                .readout(1, 0, 20)
                .build();
        Fitdnn fitdnn = Fitdnn.create();
        Settings settings = Settings.defaults().with("task", "narma10").with("epochs", 3);
        Run run = fitdnn.trainSchedule(schedule, settings, fitdnn.load(settings));
        System.out.println("NMSE " + run.test().orElseThrow().nmse().orElseThrow());
    }
}
