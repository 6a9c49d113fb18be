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
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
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

    private static Network teacher(Fitdnn fitdnn, RandomStream random) {
        List<Integer> delays =
                fitdnn.catalog().create(DelayStrategy.class, "uniform").choose(NODES, LOOPS, 0, random);
        Architecture shape =
                new Architecture(NODES, NODES, 2, NODES, delays, 0.5, 1, 0, InputMap.IDENTITY, OutputMap.LINEAR);
        Weights weights = Weights.zeros(shape);
        for (int node = 0; node < NODES; node++) {
            weights.input().set(node, node, 1);
            weights.output().set(node, node, 1);
            for (int loop = 0; loop < LOOPS; loop++) {
                // No link is near 0, since a loop with a few such links would leave no trace in the data.
                double gain = (2 * random.nextInt(2) - 1) * random.nextDouble(1, 2);
                weights.modulations().get(0).set(loop, node, shape.links(loop, node) ? gain : 0);
            }
        }
        return new Network(shape, fitdnn.catalog().create(Neuron.class, "sin"), weights);
    }

    private static Data samples(Fitdnn fitdnn, Network teacher, RandomStream random) {
        Solver solver = fitdnn.catalog().create(Solver.class, "collocation:points=3");
        double[][] inputs = Stream.generate(() ->
                        DoubleStream.generate(random::nextGaussian).limit(NODES).toArray())
                .limit(5000)
                .toArray(double[][]::new);
        double[][] targets = Stream.of(inputs)
                .map(input -> solver.solve(teacher.equation(input)).output())
                .toArray(double[][]::new);
        return Data.of(Dataset.of(Schema.regression(NODES, NODES), inputs, targets));
    }

    /** The same network with every loop, all shut. */
    private static Model blank(Fitdnn fitdnn, Network teacher, Settings settings, Data data) {
        Model model = fitdnn.train(
                        settings.with("delays", "full").with("loop-gain", 0).with("epochs", 0), data)
                .model();
        model.network().weights().input().setTo(teacher.weights().input());
        model.network().weights().output().setTo(teacher.weights().output());
        return model;
    }

    /** The argument is the number of seeds to try. */
    public static void main(String[] arguments) throws IOException {
        Fitdnn fitdnn = Fitdnn.create();
        Path start = Files.createTempFile("blank", ".safetensors");
        for (int seed = 1; seed <= (arguments.length > 0 ? Integer.parseInt(arguments[0]) : 5); seed++) {
            RandomStream random = new RandomStream(RandomStream.key(seed, "teacher"));
            Network teacher = teacher(fitdnn, random);
            Data data = samples(fitdnn, teacher, random);
            Settings settings = Settings.of(Map.of(
                    "nodes",
                    NODES,
                    "loops",
                    LOOPS,
                    "delays",
                    "learned",
                    "input-map",
                    "identity",
                    "standardise",
                    false,
                    "decay",
                    0,
                    "batch-size",
                    32,
                    "epochs",
                    100,
                    "seed",
                    seed));
            fitdnn.save(blank(fitdnn, teacher, settings, data), start);
            List<Integer> hidden = teacher.architecture().delays();
            ToIntFunction<Settings> found =
                    each -> (int) fitdnn.train(each, data).model().network().architecture().delays().stream()
                            .filter(hidden::contains)
                            .count();
            System.out.println(
                    "of " + hidden + ", found from the right ends: " + found.applyAsInt(settings.with("init", start))
                            + ", from random ends: " + found.applyAsInt(settings));
        }
        Files.delete(start);
    }
}
