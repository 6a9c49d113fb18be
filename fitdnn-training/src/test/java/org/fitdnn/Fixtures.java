package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.InitialWeights;

/** Networks and data for the tests. */
public final class Fixtures {
    public static final Fitdnn FITDNN = Fitdnn.create();

    private Fixtures() {}

    /** From words such as {@code nodes=5}. */
    public static Settings settings(String words) {
        return Settings.of(Stream.of(words.split(" +"))
                .filter(word -> !word.isEmpty())
                .collect(Collectors.toMap(
                        word -> word.substring(0, word.indexOf('=')),
                        word -> word.substring(word.indexOf('=') + 1),
                        (first, later) -> later)));
    }

    public static Solver solver(String spec) {
        return FITDNN.catalog().create(Solver.class, spec);
    }

    public static Network network(
            String neuron,
            int nodes,
            int layers,
            List<Integer> delays,
            double theta,
            double alpha,
            double x0,
            long seed) {
        Architecture shape =
                new Architecture(3, nodes, layers, 2, delays, theta, alpha, x0, InputMap.TANH, OutputMap.SOFTMAX);
        Schedule schedule = Schedule.of(shape);
        Weights weights = InitialWeights.draw(schedule, settings("loop-gain=0.6 seed=" + seed), 0)
                .asWeights(schedule);
        return new Network(shape, FITDNN.catalog().create(Neuron.class, neuron), weights);
    }

    public static Network network(String neuron, double theta) {
        return network(neuron, 5, 3, List.of(1, 4, 5, 8), theta, 1.3, 0.2, 1);
    }

    /** Three inputs, whose class is the sign of a product. */
    public static Dataset samples(int count, long seed) {
        Random random = new Random(seed);
        double[][] inputs = Stream.generate(() -> random.doubles(3, -1, 1).toArray())
                .limit(count)
                .toArray(double[][]::new);
        double[][] targets = Stream.of(inputs)
                .map(u -> u[0] * u[1] > 0 ? new double[] {1, 0} : new double[] {0, 1})
                .toArray(double[][]::new);
        return Dataset.of(Schema.classification(3, List.of("same", "other")), inputs, targets);
    }

    public static Data data() {
        return Data.of(samples(300, 1), samples(100, 2));
    }

    public static double[] weights(Run run) {
        return run.model().network().weights().flatten();
    }

    /** One sequence, whose target is the product of two earlier inputs. */
    public static Dataset series(int steps, long seed) {
        double[] u = new Random(seed).doubles(steps + 2, -1, 1).toArray();
        return Dataset.of(
                        Schema.regression(1, 1),
                        IntStream.range(0, steps)
                                .mapToObj(t -> new double[] {u[t + 2]})
                                .toArray(double[][]::new),
                        IntStream.range(0, steps)
                                .mapToObj(t -> new double[] {u[t + 2] + u[t + 1] * u[t]})
                                .toArray(double[][]::new))
                .asSeries(0);
    }

    /** A run that is stopped after its second epoch, and then goes on from its folder. */
    public static Run interruptedAndResumed(Settings settings, Data data, Path path) {
        List<Epoch> done = new ArrayList<>();
        Progress stopping = new Progress() {
            @Override
            public void finished(Epoch epoch) {
                done.add(epoch);
            }

            @Override
            public boolean shouldStop() {
                return done.size() == 2;
            }
        };
        try (RunFolder folder = RunFolder.create(path, false)) {
            assertThatThrownBy(() -> FITDNN.train(settings, data, stopping, folder))
                    .isInstanceOf(CancellationException.class);
        }
        try (RunFolder folder = RunFolder.resume(path)) {
            return FITDNN.train(folder.settings(), data, Progress.NONE, folder);
        }
    }
}
