package org.fitdnn.cli.internal.commands;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.output.OutputScores;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.HardwareScore;
import org.fitdnn.hardware.Labs;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;
import org.fitdnn.training.TestPart;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Scores a model on its test data, or on other data; with --hardware, on manufactured devices.")
final class Evaluate extends ModelAction {
    @Option(
            names = "--devices",
            paramLabel = "K",
            description = "how many devices of the hardware profile to score on (default: 1)")
    private int devices = 1;

    @Option(names = "--no-budget", description = "leave out what each impairment costs, which takes most of the time")
    private boolean noBudget;

    @Option(
            names = "--forecast",
            paramLabel = "K",
            description = "also score free runs of so many steps, from many starts in the test part")
    private @Nullable Integer forecast;

    Evaluate() {
        super(Stream.of(
                        List.<Parameter<?>>of(Options.TASK, Options.SAMPLES, Options.BACK_TO_BACK, Options.PAUSE),
                        DataOptions.all(),
                        SOLVING)
                .flatMap(List::stream)
                .toList());
    }

    @Override
    public Integer call() {
        Model model = stored();
        Settings settings = Labs.withErrors(model, given());
        List<String> impairments = fitdnn().hardware(settings).impairments();
        TestPart test = fitdnn().testPart(model, settings);
        Dataset samples = test.samples();
        if (settings.isGiven(DataOptions.DATA)) {
            warnIfUnfamiliar(model, samples, settings.get(DataOptions.DATA));
        }
        String key = Score.key("test", model.schema());
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("samples", samples.size());
        json.put("impairments", impairments);
        String preface = settings.pause().isPresent() ? pace(json, model, samples, settings) : "";
        if (test.fittedShare() > 0) {
            json.put(FittedRows.key("test"), test.fittedShare());
            preface += Output.lines(Map.of(FittedRows.key("test"), test.fittedShare()));
        }
        if (impairments.isEmpty() && devices > 1) {
            warn("no impairment is active, so all devices are alike; name a profile with --hardware");
        }
        String freeRuns = forecast == null ? "" : freeRuns(json, model, samples, settings, forecast);
        if (impairments.isEmpty() && devices == 1) {
            Score score = fitdnn().evaluate(fitdnn().configure(model, settings), samples);
            json.put("samples", score.samples());
            json.putAll(score.asMap("test"));
            addConfusion(json, score, model);
            String lines = Output.lines(score.asMap("test")) + details(json, List.of(score));
            return print(json, preface + lines + "samples: " + score.samples() + "\n" + freeRuns);
        }
        List<String> budgeted = noBudget ? List.of() : impairments;
        HardwareScore score = HardwareScore.measure(fitdnn(), model, samples, settings, devices, budgeted);
        json.put("samples", score.ideal().samples());
        json.put(key, score.mean());
        nmse(score).ifPresent(spread -> json.put("testNmse", spread.mean()));
        json.put("spread", score.spread());
        json.put("ideal", score.ideal().value());
        json.put("devices", score.devices().stream().map(Score::value).toList());
        json.put(
                "budget",
                budgeted.stream()
                        .map(name -> Output.record(
                                "impairment", name, key, score.alone().get(name), "cost", score.cost(name)))
                        .toList());
        addConfusion(json, score.devices().get(0), model);
        return print(json, preface + text(key, score) + details(json, score.devices()) + budget(key, score) + freeRuns);
    }

    /** Adds the score of free runs, and returns it in words. */
    private String freeRuns(Map<String, Object> json, Model model, Dataset samples, Settings settings, int steps) {
        ForecastScore score = ForecastScore.measure(fitdnn(), model, samples, settings, devices, steps);
        score.warning().ifPresent(this::warn);
        json.putAll(FreeRuns.json(score));
        return "\n" + FreeRuns.text(score);
    }

    /** Adds what a series has beside its score, as the mean over the devices, and returns it in words. */
    private String details(Map<String, Object> json, List<Score> scores) {
        Map<String, Double> figures = new LinkedHashMap<>();
        scores.forEach(score -> score.details("test").forEach((key, value) -> figures.merge(key, value, Double::sum)));
        figures.replaceAll((key, sum) -> sum / scores.size());
        scores.get(0).lastValueNmse().ifPresent(nmse -> figures.put(Score.LAST_VALUE_KEY, nmse));
        OutputScores outputs = new OutputScores(Map.of("test", scores));
        json.putAll(figures);
        json.putAll(outputs.json());
        scores.stream()
                .flatMap(score -> score.warning().stream())
                .findFirst()
                .ifPresent(text -> warn((scores.size() > 1 ? "on at least one device, " : "") + text));
        return Output.lines(figures) + outputs.lines();
    }

    private void warn(String text) {
        err().println("warning: " + text);
    }

    /** Adds what the pause leaves of the bench's speed, and returns it in words. */
    private String pace(Map<String, Object> json, Model model, Dataset samples, Settings settings) {
        int pause = settings.get(Options.PAUSE);
        double unit = model.scheduled()
                .neurons()
                .get(0)
                .timeUnit()
                .orElse(fitdnn().hardware(settings).timeUnit());
        double rate = Budget.ofModel(model, samples, pause, unit, 1).inferencesPerSecond();
        json.put("pause", pause);
        json.put("inferencesPerSecond", rate);
        return String.format(
                Locale.ROOT, "back to back with a pause of %d slots: %.4g inferences per second%n", pause, rate);
    }

    private static Optional<Spread> nmse(HardwareScore score) {
        return Optional.of(score.devices().stream()
                        .flatMap(device -> device.nmse().stream().boxed())
                        .toList())
                .filter(values -> !values.isEmpty())
                .map(Spread::of);
    }

    private static void addConfusion(Map<String, Object> json, Score score, Model model) {
        if (score.isClassification()) {
            json.put("classes", model.schema().outputNames());
            json.put("confusion", score.confusion());
        }
    }

    private String text(String key, HardwareScore score) {
        StringBuilder text = new StringBuilder(
                Output.words(key) + ": " + Output.spread(key, new Spread(score.mean(), score.spread(), devices))
                        + " over " + devices + (devices == 1 ? " device" : " devices")
                        + "\nideal: " + Output.value(key, score.ideal().value()));
        nmse(score).ifPresent(spread -> text.append("\ntest NMSE: " + Output.spread("testNmse", spread)));
        score.ideal().nmse().ifPresent(nmse -> text.append("\nideal NMSE: " + Output.value("testNmse", nmse)));
        return text + "\n";
    }

    private static String budget(String key, HardwareScore score) {
        StringBuilder text = new StringBuilder();
        if (!score.alone().isEmpty()) {
            text.append("\nWhat each active impairment costs alone")
                    .append(score.ideal().isClassification() ? ":\n" : ", in MSE:\n");
        }
        score.alone().keySet().stream()
                .sorted(Comparator.comparingDouble(name -> -score.cost(name)))
                .forEach(name -> text.append(String.format(
                        Locale.ROOT,
                        "  %-26s %13s%n",
                        name,
                        Output.value(key, score.cost(name)).replace("%", "points"))));
        return text.toString();
    }
}
