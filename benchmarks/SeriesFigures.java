import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Run;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;

/**
 * The figures of series tasks that are more than a run's own score, for the trained network and the delay reservoir.
 *
 * <pre>java @config/java-options -cp 'target/lib/*' benchmarks/SeriesFigures.java channel memory mackey-glass</pre>
 */
public final class SeriesFigures {
    private static final Fitdnn FITDNN = Fitdnn.create();
    private static final int SEEDS = 5;
    private static final int AHEAD = 84;
    private static final int KNOWN = 300;

    private SeriesFigures() {}

    public static void main(String[] tasks) {
        for (String task : tasks) {
            switch (task) {
                case "channel" -> IntStream.of(12, 16, 20, 24, 28, 32).forEach(SeriesFigures::channel);
                case "memory" -> memory();
                case "mackey-glass" -> mackeyGlass();
                default -> throw new IllegalArgumentException("no such task: " + task);
            }
        }
    }

    /** A ridge fit to one-hot classes cannot pick the inner symbols, so the reservoir gives a number, as is usual. */
    private static void channel(int snr) {
        Settings settings = task("channel:snr=" + snr);
        Data data = FITDNN.load(settings);
        show(
                snr + " dB, symbol error rate, trained",
                seed -> 1 - score(train(settings, seed, data), data).value());
        Dataset test = asNumbers(data.test().orElseThrow());
        Data numbers = Data.of(asNumbers(data.train()), test);
        Settings reservoir = bestReservoir(settings, numbers);
        show(snr + " dB, symbol error rate, reservoir", seed -> {
            Model model = train(reservoir, seed, numbers).model();
            double[][] outputs = FITDNN.predict(model, test);
            return IntStream.range(model.stepping().washout(), test.size())
                    .map(n -> Math.max(0, Math.min(3, Math.round(outputs[n][0]))) == test.target(n)[0] ? 0 : 1)
                    .average()
                    .orElseThrow();
        });
    }

    private static Dataset asNumbers(Dataset symbols) {
        double[][] numbers = IntStream.range(0, symbols.size())
                .mapToObj(n -> new double[] {symbols.label(n)})
                .toArray(double[][]::new);
        return Dataset.of(Schema.regression(1, 1), inputs(symbols, 0, symbols.size()), numbers)
                .asSeries(0);
    }

    /** The share of variance that is recalled, summed over the past inputs. */
    private static void memory() {
        Settings settings = task("memory");
        Data data = FITDNN.load(settings);
        int depth = data.train().schema().outputs();
        Settings reservoir = bestReservoir(settings, data);
        show("memory capacity, trained", seed -> depth * (1 - nmse(train(settings, seed, data), data)));
        show("memory capacity, reservoir", seed -> depth * (1 - nmse(train(reservoir, seed, data), data)));
    }

    private static void mackeyGlass() {
        Settings settings = task("mackey-glass");
        Data data = FITDNN.load(settings);
        for (Settings each : List.of(settings, bestReservoir(settings, data))) {
            String name = each.equals(settings) ? "trained" : "reservoir";
            List<Run> runs = IntStream.rangeClosed(1, SEEDS)
                    .mapToObj(seed -> train(each, seed, data))
                    .toList();
            show("Mackey-Glass, NMSE of one step, " + name, seed -> nmse(runs.get(seed - 1), data));
            show(
                    "Mackey-Glass, NMSE of step " + AHEAD + " of a free run, " + name,
                    seed -> freeRun(runs.get(seed - 1).model(), data.test().orElseThrow()));
        }
    }

    /** From a start in every hundred steps. A forecast that diverges makes the error infinite. */
    private static double freeRun(Model model, Dataset test) {
        Predictor predictor = FITDNN.predictor(model);
        double squares = 0;
        int starts = 0;
        for (int from = 0; from + KNOWN + AHEAD < test.size(); from += 100, starts++) {
            predictor.reset();
            // The last known row already gives the first step.
            predictor.next(inputs(test, from, from + KNOWN));
            try {
                double last = predictor.forecast(AHEAD - 1)[AHEAD - 2][0];
                squares += Math.pow(last - test.input(from + KNOWN - 1 + AHEAD)[0], 2);
            } catch (NumericalException diverged) {
                return Double.POSITIVE_INFINITY;
            }
        }
        double[] x = IntStream.range(0, test.size())
                .mapToDouble(n -> test.input(n)[0])
                .toArray();
        double mean = Arrays.stream(x).average().orElseThrow();
        return squares
                / starts
                / Arrays.stream(x)
                        .map(value -> Math.pow(value - mean, 2))
                        .average()
                        .orElseThrow();
    }

    /** The reservoir with the two gains that do best on the last fifth of the training part. */
    private static Settings bestReservoir(Settings settings, Data data) {
        Settings best = settings;
        double least = Double.POSITIVE_INFINITY;
        for (double input : new double[] {0.02, 0.1, 0.5}) {
            for (double loop : new double[] {0.6, 0.9, 1.15}) {
                Settings each = settings.with("baseline", "reservoir")
                        .with("input-gain", input)
                        .with("loop-gain", loop);
                double error = train(each.with("validation", 0.2), 1, data)
                        .validation()
                        .orElseThrow()
                        .value();
                if (error < least) {
                    least = error;
                    best = each;
                }
            }
        }
        return best;
    }

    private static Settings task(String spec) {
        return Settings.defaults().with("task", spec).with("threads", 1).with("score-test", false);
    }

    private static Run train(Settings settings, int seed, Data data) {
        return FITDNN.train(settings.with("seed", seed), data);
    }

    private static Score score(Run run, Data data) {
        return FITDNN.evaluate(run.model(), data.test().orElseThrow());
    }

    private static double nmse(Run run, Data data) {
        return score(run, data).nmse().orElseThrow();
    }

    private static double[][] inputs(Dataset series, int from, int to) {
        return IntStream.range(from, to).mapToObj(series::input).toArray(double[][]::new);
    }

    private static void show(String what, IntToDoubleFunction ofSeed) {
        double[] values =
                IntStream.rangeClosed(1, SEEDS).mapToDouble(ofSeed).sorted().toArray();
        System.out.printf(
                Locale.ROOT,
                "%s: median %.3g, from %.3g to %.3g%n",
                what,
                values[SEEDS / 2],
                values[0],
                values[SEEDS - 1]);
    }
}
