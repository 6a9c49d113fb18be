package org.fitdnn.baseline;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.baseline.Rivals.Result;
import org.fitdnn.baseline.Rivals.Row;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.engine.StreamPredictor;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.setup.Splits;

/** Tunes and scores the {@link Rivals} of some networks. */
final class Contest {
    static final int MOST_SEEDS = 1000;

    private static final int FREE_STEPS = 1000;

    /** A filter sees at least so many steps beyond its target's lag, and as many more as the washout leaves time for. */
    private static final int LEAST_REACH = 24;

    /** The mean over a sequence of products across so many steps tells its rhythm. */
    private static final int POOLED_STEPS = 3;

    private final Fitdnn fitdnn;
    private final Data data;
    private final OptionalInt freeSteps;
    private final Set<String> warnings = new ConcurrentSkipListSet<>();

    /** A filter has nothing random in it, so networks with the same training rows share theirs. */
    private final Map<List<String>, Map<String, Result>> filters = new ConcurrentHashMap<>();

    Contest(Fitdnn fitdnn, Data data, OptionalInt freeSteps) {
        this.fitdnn = fitdnn;
        this.data = data;
        this.freeSteps = freeSteps;
    }

    /** With its name: the test part, or else the validation part. */
    static Map.Entry<String, Dataset> scoredPart(Settings resolved, Data data) {
        if (!resolved.get(Options.BENCH).isEmpty()) {
            throw new BadInputException(
                    "tuning a reservoir would play the bench a hundred times; leave out --bench, and compare on its twin");
        }
        Split split = Splits.of(resolved, data);
        return split.test()
                .filter(part -> resolved.get(Options.SCORE_TEST))
                .map(part -> Map.entry("test", part))
                .or(() -> split.validation().map(part -> Map.entry("validation", part)))
                .orElseThrow(
                        () -> new BadInputException(
                                "there is no test part to compare on; give one, or set some aside with --test-share or --validation"));
    }

    Rivals among(List<Model> networks) {
        Model first = networks.get(0);
        Map<Integer, Map<String, Result>> results = new ConcurrentSkipListMap<>();
        try (ThreadTeam team = new ThreadTeam(first.settings().get(Options.THREADS))) {
            team.run(
                    networks.size(),
                    (index, member) ->
                            results.put(index, new Heat(networks.get(index).withThreads(1)).run()));
        }
        List<Row> rows = results.values().iterator().next().keySet().stream()
                .map(name -> new Row(
                        name,
                        results.values().stream()
                                .map(heat -> Objects.requireNonNull(heat.get(name)))
                                .toList()))
                .toList();
        String part = scoredPart(first.settings(), data).getKey();
        boolean normalised = first.schedule().carry() && first.schema().goal() == Goal.REGRESSION;
        return new Rivals(normalised ? part + "Nmse" : Score.key(part, first.schema()), rows, List.copyOf(warnings));
    }

    /** One network, and the rivals on its split. */
    private final class Heat {
        private final Model network;
        private final Dataset train;
        private final Dataset scored;
        private final int steps;

        Heat(Model network) {
            this.network = network;
            train = Splits.of(network.settings(), data)
                    .train()
                    .encoded(network.schema().encoding());
            scored = scoredPart(network.settings(), data)
                    .getValue()
                    .encoded(network.schema().encoding());
            steps = freeSteps.orElseGet(this::usualFreeSteps);
        }

        private int usualFreeSteps() {
            try {
                new StreamPredictor(network).requireForecasts();
                boolean ahead = network.settings().get(DataOptions.LAG) == 0
                        && !network.schema().featureNames().isEmpty();
                return ahead || network.settings().get(DataOptions.HORIZON) > 0
                        ? Math.min(FREE_STEPS, ForecastScore.mostSteps(network, scored) / 2)
                        : 0;
            } catch (BadInputException noForecast) {
                return 0;
            }
        }

        Map<String, Result> run() {
            Map<String, Result> results = new LinkedHashMap<>();
            Parameters weights = network.scheduled().parameters();
            Score own = fitdnn.evaluate(onDevice(network), scored);
            own.warning().ifPresent(warnings::add);
            FittedRows.warning("test", network.fittedShare(scored)).ifPresent(warnings::add);
            Schedule schedule = network.schedule();
            int unbiased = (int) IntStream.range(0, schedule.period())
                    .filter(slot -> !schedule.hasBias(slot))
                    .count();
            results.put("network", result(network, own, weights.flatten().length - unbiased, ""));
            try (ThreadTeam alone = new ThreadTeam(1)) {
                TunedReservoir tuning = new TunedReservoir(fitdnn, network, train, alone);
                Model reservoir = tuning.tune();
                results.put(
                        "reservoir",
                        result(
                                reservoir,
                                fitdnn.evaluate(onDevice(reservoir), scored),
                                weights.output().getNumElements(),
                                tuning.describe(reservoir)));
            }
            results.putAll(filters.computeIfAbsent(
                    IntStream.range(0, train.size()).mapToObj(train::name).toList(), rows -> filters()));
            own.lastValueNmse()
                    .ifPresent(nmse ->
                            results.put("last-value", new Result(nmse, Map.of(), Optional.empty(), 0, 0, 0, "")));
            return results;
        }

        private Model onDevice(Model model) {
            return fitdnn.configure(model, network.settings());
        }

        private Result result(Model model, Score score, int weights, String choice) {
            return new Result(
                    Figures.value(score),
                    score.details(""),
                    steps == 0 ? Optional.empty() : Optional.of(ForecastScore.measure(onDevice(model), scored, steps)),
                    weights,
                    Figures.digitalMultiplyAdds(model),
                    Figures.loopMultiplyAdds(model),
                    choice);
        }

        private Map<String, Result> filters() {
            Schema schema = network.schema();
            if (WideLinear.suits(network)) {
                warnings.add("There is no polynomial, since it takes at most " + Polynomial.MOST_VALUES + " inputs");
                Score score = WideLinear.score(fitdnn, network, train, scored);
                long products = (long) schema.features() * schema.outputs();
                return Map.of(
                        "linear",
                        new Result(
                                Figures.value(score),
                                score.details(""),
                                Optional.empty(),
                                products + schema.outputs(),
                                products,
                                0,
                                ""));
            }
            boolean pools = network.stepping().pools();
            int reach = 1
                    + Math.max(
                            network.stepping().washout(),
                            LEAST_REACH + network.settings().get(DataOptions.LAG));
            Map<String, Result> results = new LinkedHashMap<>();
            results.put("polynomial", filter(pools ? POOLED_STEPS : reach, false));
            results.put("linear", filter(pools ? 1 : reach, true));
            return results;
        }

        private Result filter(int reach, boolean linear) {
            int window = Polynomial.stepsFor(network, reach);
            Polynomial filter = new Polynomial(network, train, window, linear);
            Score score = filter.score(scored);
            Terms terms = filter.terms();
            long outputs = network.schema().outputs();
            int horizon = Math.max(1, network.settings().get(DataOptions.HORIZON));
            return new Result(
                    Figures.value(score),
                    score.details(""),
                    steps == 0
                            ? Optional.empty()
                            : Optional.of(ForecastScore.measure(
                                    filter.forecaster(horizon),
                                    scored,
                                    horizon,
                                    network.stepping().washout(),
                                    steps)),
                    outputs * (terms.size() + 1),
                    outputs * terms.size() + terms.multiplications(),
                    0,
                    terms.size() + " terms" + (linear ? "" : " up to degree " + terms.degree())
                            + (window > 1 ? " in the last " + window + " steps" : ""));
        }
    }
}
