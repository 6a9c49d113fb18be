package org.fitdnn.examples;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.ScheduleBench;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/**
 * Trains with an experiment in the loop. The bench here is simulated, with a gain, an offset and a time constant that the
 * trainer is never told. A real one would load the signals into a generator and read an oscilloscope.
 */
public final class BenchInTheLoop extends FitdnnModule {
    private static final int STEPS_PER_SLOT = 8;

    @Override
    protected void configure() {
        register(Bench.class, "lab", "a simulated experiment", none -> (ScheduleBench) BenchInTheLoop::play);
    }

    /** It has one neuron. */
    private static List<double[]> play(ScheduleEquation signals) {
        Schedule schedule = signals.schedule();
        double decay = Math.exp(-schedule.theta() / STEPS_PER_SLOT / 1.6);
        double[] x = new double[signals.slots() * STEPS_PER_SLOT + 1];
        double[][] nodes = new double[signals.periods()][schedule.period()];
        for (int step = 0; step < x.length - 1; step++) {
            int slot = step / STEPS_PER_SLOT;
            double a = signals.drive(0, slot) + signals.bias(0, slot);
            for (int loop = 0; loop < schedule.loops().size(); loop++) {
                a += signals.modulation(loop, slot)
                        * x[Math.max(0, step - (int) (signals.delay(loop) * STEPS_PER_SLOT))];
            }
            x[step + 1] = decay * x[step] + (1 - decay) * 0.8 * Math.sin(0.9 * a + 0.4);
            nodes[slot / schedule.period()][slot % schedule.period()] = x[step + 1];
        }
        return List.of(nodes);
    }

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create(new BenchInTheLoop());
        Settings ideal = Settings.of(Map.of("nodes", 30, "loops", 15, "epochs", 8));
        Settings onBench = ideal.with("bench", "lab");
        Data data = fitdnn.load(ideal);
        for (Settings training : List.of(ideal, onBench)) {
            Model model = fitdnn.configure(fitdnn.train(training, data).model(), onBench);
            System.out.printf(
                    Locale.ROOT,
                    "trained %s: %.3f on the bench%n",
                    training.isGiven(Options.BENCH) ? "in the loop" : "on the model alone",
                    fitdnn.evaluate(model, data.test().orElseThrow()).value());
        }
    }
}
