package org.fitdnn.examples;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** Wires a Guice module of one's own, here with a delay strategy that keeps every fibre short. */
public final class OwnModule extends FitdnnModule {
    private static final Parameter<Integer> STEP = Parameter.integer("step", 1, "the distance between delays")
            .in("slots")
            .atLeast(1);

    @Override
    protected void configure() {
        register(
                DelayStrategy.class,
                "up-to-n",
                "delays counted down from N",
                arguments -> upToN(arguments.get(STEP)),
                STEP);
    }

    private static DelayStrategy upToN(int step) {
        return (nodes, loops, fold, random) ->
                IntStream.range(0, loops).mapToObj(loop -> nodes - loop * step).toList();
    }

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create(new OwnModule());
        Run run = fitdnn.train(Settings.of(Map.of("delays", "up-to-n:step=10", "loops", 4, "epochs", 3)));
        System.out.println("delays "
                + run.model().schedule().loops().stream().map(Loop::delayNumber).toList());
        System.out.printf(
                Locale.ROOT, "accuracy %.3f%n", run.test().orElseThrow().value());
    }
}
