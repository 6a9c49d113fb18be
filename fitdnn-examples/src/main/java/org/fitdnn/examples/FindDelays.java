package org.fitdnn.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;

/**
 * Makes data with a network whose five delays are hidden, and has {@code learned} look for them among all 63.
 *
 * <p>A delay says how far apart two nodes are, so it can be found only if the nodes are in the same order. That holds when
 * training starts from the right input and output weights, as when one probes a system slot by slot. From random ones, it
 * settles on an order of its own, and on delays that suit that order.
 */
public final class FindDelays {
    private static final int NODES = 32;
    private static final int LOOPS = 5;

    private FindDelays() {}

    private static ScheduledNetwork teacher(Fitdnn fitdnn, RandomStream random) {
        List<Integer> delays =
                fitdnn.catalog().create(DelayStrategy.class, "uniform").choose(NODES, LOOPS, 0, random);
        Schedule schedule = Schedule.paper(NODES, NODES, 2, NODES, delays, new Schedule.Relaxation(1, 0))
                .build();
        Parameters weights = Parameters.zeros(schedule);
        for (int node = 0; node < NODES; node++) {
            weights.input().set(node, node, 1);
            weights.output().set(node, node, 1);
            for (int loop = 0; loop < LOOPS; loop++) {
                // No link is near 0, since a loop with a few such links would leave no trace in the data.
                double gain = (2 * random.nextInt(2) - 1) * random.nextDouble(1, 2);
                int link = schedule.link(loop, NODES + node);
                if (link >= 0) {
                    weights.modulations().set(link, gain);
                }
            }
        }
        return ScheduledNetwork.of(schedule, List.of(fitdnn.catalog().create(Neuron.class, "sin")), weights);
    }

    private static List<Number> delays(Schedule schedule) {
        return schedule.loops().stream().map(Loop::delayNumber).toList();
    }

    private static Data samples(Fitdnn fitdnn, ScheduledNetwork teacher, RandomStream random) {
        Solver solver = fitdnn.catalog().create(Solver.class, "collocation:points=3");
        double[][] inputs = Stream.generate(() ->
                        DoubleStream.generate(random::nextGaussian).limit(NODES).toArray())
                .limit(5000)
                .toArray(double[][]::new);
        double[][] targets = Stream.of(inputs)
                .map(input -> solver.run(teacher.equation(List.of(input), 0)).output(0))
                .toArray(double[][]::new);
        return Data.of(Dataset.of(Schema.regression(NODES, NODES), inputs, targets));
    }

    /** The same network with every loop, all shut. */
    private static Model blank(Fitdnn fitdnn, ScheduledNetwork teacher, Settings settings, Data data) {
        Model model = fitdnn.train(
                        settings.with("delays", "full").with("loop-gain", 0).with("epochs", 0), data)
                .model();
        Parameters shut = model.scheduled().parameters();
        Parameters ends = teacher.parameters();
        return model.withScheduled(model.scheduled()
                .withParameters(new Parameters(ends.input(), shut.modulations(), shut.biases(), ends.output())));
    }

    /** The argument is the number of seeds to try. */
    public static void main(String[] arguments) throws IOException {
        Fitdnn fitdnn = Fitdnn.create();
        Path start = Files.createTempFile("blank", ".safetensors");
        for (int seed = 1; seed <= (arguments.length > 0 ? Integer.parseInt(arguments[0]) : 5); seed++) {
            RandomStream random = new RandomStream(RandomStream.key(seed, "teacher"));
            ScheduledNetwork teacher = teacher(fitdnn, random);
            Data data = samples(fitdnn, teacher, random);
            Settings settings = Settings.of(Map.of("nodes", NODES, "loops", LOOPS, "delays", "learned", "seed", seed))
                    .with(Settings.of(Map.of("input-map", "identity", "standardise", false)))
                    .with(Settings.of(Map.of("decay", 0, "batch-size", 32, "epochs", 100)));
            fitdnn.save(blank(fitdnn, teacher, settings, data), start);
            List<Number> hidden = delays(teacher.schedule());
            ToIntFunction<Settings> found =
                    each -> (int) delays(fitdnn.train(each, data).model().schedule()).stream()
                            .filter(hidden::contains)
                            .count();
            System.out.println(
                    "of " + hidden + ", found from the right ends: " + found.applyAsInt(settings.with("init", start))
                            + ", from random ends: " + found.applyAsInt(settings));
        }
        Files.delete(start);
    }
}
