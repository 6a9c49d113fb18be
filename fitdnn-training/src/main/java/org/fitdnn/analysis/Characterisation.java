package org.fitdnn.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.fit.Refit;
import org.fitdnn.training.internal.setup.Splits;

/**
 * What a series model can compute, whether it is stable, and how near its operating point a bench has to stay.
 *
 * @param capacity that of its read-out nodes, under independent uniform inputs with the mean and spread of its own. Empty if the
 *     nodes diverge
 * @param lyapunovExponent the largest under its drive, for each step. Below 0, the network forgets how it started
 * @param key the name of the scans' scores, such as {@code testNmse}
 * @param scans by the names {@code loopGain}, {@code bias} and {@code noise}; none without the model's data
 * @param warnings what has to be said beside these figures
 */
public record Characterisation(
        Optional<Capacity> capacity,
        double lyapunovExponent,
        String key,
        Map<String, List<Point>> scans,
        List<String> warnings) {
    /** The steps of random input, unless more or fewer are asked for. */
    public static final int STEPS = 20_000;

    private static final int MOST_STEPS = 1_000_000;
    private static final int SCANNED_STEPS = 3000;
    private static final List<Double> GAINS = List.of(0.0, 0.5, 0.8, 0.95, 1.0, 1.05, 1.2, 1.5);
    private static final List<Double> SHIFTS = List.of(-0.5, -0.2, -0.05, 0.0, 0.05, 0.2, 0.5);
    private static final List<Double> NOISES = List.of(1e-5, 1e-4, 1e-3, 1e-2, 1e-1);

    /**
     * One setting of a knob. A score is NaN where the network diverges.
     *
     * @param value a factor on every M_d, a shift of every b, or the σ of the read-out's noise
     * @param score with the read-out as it was trained
     * @param refitted with a read-out that is fitted anew at this setting
     */
    public record Point(double value, double score, double refitted) {}

    public Characterisation {
        scans = Collections.unmodifiableMap(new LinkedHashMap<>(scans));
        warnings = List.copyOf(warnings);
    }

    /**
     * Measures on the solver and hardware that the settings name.
     *
     * @param data what the model was trained and tested on. Without it, the exponent is that under the random inputs
     * @param steps of random input, for the capacity
     * @throws BadInputException if the model carries no state from one input to the next
     */
    public static Characterisation measure(
            Fitdnn fitdnn, Model model, Optional<Data> data, Settings settings, int steps) {
        if (!model.takesSteps()) {
            throw new BadInputException(
                    "capacity and stability belong to a model of a series, and this one starts each sample from rest");
        }
        if (steps < 1 || steps > MOST_STEPS) {
            throw new BadInputException("--steps must be from 1 to " + MOST_STEPS + ", not " + steps);
        }
        Model acting = fitdnn.configure(model, settings);
        Optional<Split> split = data.map(all -> Splits.of(model.settings(), all));
        Optional<Dataset> scored = split.map(parts -> parts.test()
                .or(parts::validation)
                .orElse(parts.train())
                .encoded(model.schema().encoding()));
        Dataset random = randomSteps(model, split.map(Split::train), steps, settings.get(Options.SEED));
        double exponent = exponent(fitdnn, acting, settings, scored.orElse(random));
        List<String> warnings = new ArrayList<>();
        if (exponent >= 0) {
            warnings.add(
                    "The exponent is not below 0, so the network does not forget how it started. A bench will not repeat its output");
        }
        try (ThreadTeam team = new ThreadTeam(settings.get(Options.THREADS))) {
            Optional<Capacity> capacity = capacity(acting, random, team);
            if (capacity.isEmpty()) {
                warnings.add("The nodes diverge under random inputs, so they have no capacity");
            }
            Map<String, List<Point>> scans = scored.map(test -> scans(
                            fitdnn,
                            model,
                            settings,
                            new Refit(model, split.orElseThrow().train(), SCANNED_STEPS, team),
                            Refit.some(test, model, SCANNED_STEPS)))
                    .orElse(Map.of());
            String part = split.flatMap(Split::test).isPresent()
                    ? "test"
                    : split.flatMap(Split::validation).isPresent() ? "validation" : "train";
            boolean normalised = model.schema().goal() == Goal.REGRESSION;
            return new Characterisation(
                    capacity, exponent, normalised ? part + "Nmse" : Score.key(part, model.schema()), scans, warnings);
        }
    }

    /** Without data or a scaling, each input is uniform on [−1, 1]. */
    private static Dataset randomSteps(Model model, Optional<Dataset> train, int steps, int seed) {
        Scaling scaling = train.map(part -> part.encoded(model.schema().encoding()))
                .map(part -> Scaling.fit(part.size(), part::input))
                .orElse(model.inputScaling());
        double radius = scaling.isNone() ? 1 : Math.sqrt(3);
        RandomStream random = new RandomStream(RandomStream.key(seed, "capacity"));
        int inputs = model.schema().features();
        double[][] rows = Stream.generate(
                        () -> scaling.undo(DoubleStream.generate(() -> random.nextDouble(-radius, radius))
                                .limit(inputs)
                                .toArray()))
                .limit(steps)
                .toArray(double[][]::new);
        int outputs = model.schema().outputs();
        return Dataset.of(Schema.regression(inputs, outputs), rows, new double[steps][outputs])
                .asSeries(0);
    }

    private static double exponent(Fitdnn fitdnn, Model acting, Settings settings, Dataset drive) {
        Solver solver = acting.solver().hasAdjoint()
                ? acting.solver()
                : fitdnn.configure(acting, settings.with(Options.SOLVER, "trapezoid"))
                        .solver();
        return Lyapunov.exponent(
                Workloads.withoutReadout(acting).scheduled(),
                solver.forTangents().orElse(solver),
                step -> acting.inputScaling().apply(drive.input(step % drive.size())));
    }

    private static Optional<Capacity> capacity(Model acting, Dataset random, ThreadTeam team) {
        Model everyStep = Refit.inOneRun(acting)
                .withSettings(Settings.defaults().with(Options.WASHOUT, 0).with(Options.POOL, "none"));
        List<double[]> nodes = new ArrayList<>();
        try {
            new Scorer(
                            Workloads.withoutReadout(everyStep),
                            new Workloads(acting.scheduled().neurons()),
                            team)
                    .forEachReadout(random, List.of(), (x, y) -> nodes.add(x));
        } catch (NumericalException diverged) {
            return Optional.empty();
        }
        // An input that never changed in training is not driven.
        double[] spreads = Scaling.fit(random.size(), random::input).spreads();
        double[][] drive = IntStream.range(0, random.size())
                .mapToObj(random::input)
                .map(row -> IntStream.range(0, row.length)
                        .filter(m -> spreads[m] > 0)
                        .mapToDouble(m -> row[m])
                        .toArray())
                .toArray(double[][]::new);
        return nodes.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)
                ? Optional.of(Capacity.of(drive, nodes.toArray(double[][]::new)))
                : Optional.empty();
    }

    private static Map<String, List<Point>> scans(
            Fitdnn fitdnn, Model model, Settings settings, Refit refit, Dataset test) {
        Model acting = fitdnn.configure(model, settings);
        BiFunction<Double, Model, Point> point = (value, turned) ->
                new Point(value, score(fitdnn, () -> turned, test), score(fitdnn, () -> refit.apply(turned), test));
        Map<String, List<Point>> scans = new LinkedHashMap<>();
        scans.put(
                "loopGain",
                GAINS.stream()
                        .map(gain -> point.apply(gain, turned(acting, gain, 0)))
                        .toList());
        scans.put(
                "bias",
                SHIFTS.stream()
                        .map(shift -> point.apply(shift, turned(acting, 1, shift)))
                        .toList());
        scans.put(
                "noise",
                NOISES.stream()
                        .map(sigma -> point.apply(
                                sigma, fitdnn.configure(model, settings.with("hardware.readout.noise", sigma))))
                        .toList());
        return scans;
    }

    private static Model turned(Model model, double gain, double shift) {
        Parameters weights = model.scheduled().parameters().copy();
        CommonOps_DDRM.scale(gain, weights.modulations());
        CommonOps_DDRM.add(weights.biases(), shift);
        return model.withScheduled(model.scheduled().withParameters(weights));
    }

    private static double score(Fitdnn fitdnn, Supplier<Model> model, Dataset test) {
        try {
            Score score = fitdnn.evaluate(model.get(), test);
            return score.nmse().orElse(score.value());
        } catch (NumericalException diverged) {
            return Double.NaN;
        }
    }
}
