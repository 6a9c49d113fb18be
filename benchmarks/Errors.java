import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.network.Weights;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;

/** Prints the error in the last layer of a trained model, as training solves it and as the authors' scheme does. */
public final class Errors {
    private static final int SAMPLES = 100;

    private Errors() {}

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create();
        Model trained = fitdnn.open(Path.of(arguments[0]));
        Dataset test = fitdnn.testData(trained, Settings.defaults());
        Model nodes = showingNodes(trained);
        double[][] inputs = IntStream.range(0, SAMPLES).mapToObj(test::input).toArray(double[][]::new);
        Model reference = fitdnn.configure(
                nodes, Settings.defaults().with("solver", "adaptive").with("tolerance", 1e-10));
        double[][] exact = Arrays.stream(inputs).map(reference::predict).toArray(double[][]::new);

        double[][] batch = fitdnn.predict(nodes, Dataset.of(nodes.schema(), inputs, exact));
        Model theirs = fitdnn.configure(nodes, Settings.defaults().with("solver", "etd2"));
        print("collocation in float32", exact, sample -> batch[sample]);
        print("etd2 in float64", exact, sample -> theirs.predict(inputs[sample]));
    }

    /** The same network with the identity as its read-out. */
    private static Model showingNodes(Model model) {
        Architecture old = model.network().architecture();
        Weights weights = model.folded().weights();
        int nodes = old.nodes();
        Network network = new Network(
                new Architecture(
                        old.inputs(),
                        nodes,
                        old.layers(),
                        nodes,
                        old.delays(),
                        old.theta(),
                        old.alpha(),
                        old.x0(),
                        old.inputMap(),
                        OutputMap.LINEAR),
                model.network().neuron(),
                new Weights(
                        weights.input(),
                        weights.modulations(),
                        weights.biases(),
                        CommonOps_DDRM.identity(nodes, nodes + 1)));
        return new Model(
                network,
                Schema.regression(old.inputs(), nodes),
                Scaling.NONE,
                Scaling.NONE,
                model.brightness(),
                model.solver(),
                model.settings());
    }

    private static void print(String name, double[][] exact, IntFunction<double[]> solve) {
        double largest = 0;
        double squares = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            double[] found = solve.apply(sample);
            for (int node = 0; node < found.length; node++) {
                double error = found[node] - exact[sample][node];
                largest = Math.max(largest, Math.abs(error));
                squares += error * error / (SAMPLES * found.length);
            }
        }
        System.out.printf(Locale.ROOT, "%s: root-mean-square %.1e, largest %.1e%n", name, Math.sqrt(squares), largest);
    }
}
