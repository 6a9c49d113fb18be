package org.fitdnn.cli.internal.commands;

import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.BuildPage;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.ExpectedScore;
import org.fitdnn.hardware.Playback;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.TestPart;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Writes a model as JSON, or as the signals to load into a generator, with a page to build from.")
final class Export extends PlayingAction {
    private static final int DEFAULT_SAMPLES_PER_SLOT = 8;

    /** A lab's errors are large, and so many devices give the spread of the score to about a seventh. */
    private static final int LAB_DEVICES = 30;

    /** Beyond this factor, two bits or more of J go unused. */
    private static final double WASTED_RANGE = 4;

    /** What says how the expected score is measured. */
    private static final List<Parameter<?>> SCORING =
            List.of(Options.TASK, DataOptions.DATA, Options.SEED, Options.THREADS);

    @Option(names = "--format", paramLabel = "json|volts|waveforms|awg", description = "what to write (default: json)")
    private String format = "json";

    @Option(
            names = "--out",
            required = true,
            paramLabel = "PATH",
            description = "the JSON file, or the folder for the signals")
    private Path out = Path.of("");

    @Option(names = "--overwrite", description = "replace what is already there")
    private boolean overwrite;

    @Option(names = "--sample-rate", paramLabel = "HZ", description = "samples per second (default: 8 per slot)")
    private @Nullable Double sampleRate;

    @Option(
            names = {"--block", "--block-length"},
            paramLabel = "N",
            description = "volts, awg: pad each channel with silence to a multiple of N samples")
    private int block = 1;

    @Option(
            names = "--devices",
            paramLabel = "K",
            description =
                    "volts, awg: on how many devices the expected score is measured (default: 30 and 5; 0 leaves it out)")
    private int devices = 5;

    @Option(
            names = "--instrument",
            paramLabel = "NAME",
            description =
                    "volts: also write the files that this generator loads (keysight-m8195a, keysight-33500, keysight-33600,"
                            + " tektronix-awg70000, zurich-hdawg, siglent-sdg or red-pitaya)")
    private @Nullable String instrument;

    Export() {
        super(joined(SCORING, Options.LAB));
    }

    @Override
    public Integer call() {
        String kind = Parameter.text("format", "", "")
                .oneOf("json", "volts", "waveforms", "awg")
                .parse(format);
        Model model = stored();
        if (block < 1 || devices < 0) {
            throw new BadInputException("--block must be at least 1, and --devices at least 0");
        }
        if (kind.equals("volts")) {
            return volts(model);
        }
        if (instrument != null) {
            throw new BadInputException("--instrument belongs to --format volts");
        }
        if (!kind.equals("json")) {
            return signals(model, kind.equals("awg"));
        }
        new Destinations(this).requireFree(List.of(out), overwrite);
        if (typed("--input", "--sample-rate", "--bits", "--time-unit", "--block", "--devices")
                        .isPresent()
                || !given().without(Options.LAB).asMap().isEmpty()) {
            throw new BadInputException(
                    "--input, --sample-rate, --bits, --time-unit and the other options of a bench have no effect on a JSON model; add --format waveforms or awg");
        }
        fitdnn().saveJson(model, out);
        return print(Map.of("out", out.toString()), "model: " + out);
    }

    private int volts(Model model) {
        Optional<String> decided = typed("--sample-rate", "--bits", "--time-unit")
                .or(() -> given().only(List.of(Options.HARDWARE)).asMap().keySet().stream()
                        .findFirst());
        if (decided.isPresent()) {
            throw new BadInputException(
                    "the lab file decides " + decided.get() + "; change it there, and give it with --lab");
        }
        Optional<Instrument> generator = Optional.ofNullable(instrument).map(Instrument::named);
        Path input = inputFile().orElseThrow(() -> new BadInputException("name the rows to play, with --input"));
        Playback playback = Playback.of(fitdnn(), model.withSettings(given().only(List.of(Options.PAUSE))), input);
        VoltExport export = new VoltExport(this, playback, block, generator);
        return export.to(out, overwrite, typed("--devices").isPresent() ? devices : LAB_DEVICES);
    }

    private int signals(Model model, boolean awg) {
        if (!awg
                && (typed("--block", "--devices").isPresent()
                        || !given().only(SCORING).asMap().isEmpty())) {
            throw new BadInputException("--block and the options of the expected score belong to --format awg");
        }
        BenchSetup bench = bench(model);
        Dataset inputs = inputs(model);
        Playlist playlist = playlist(model, inputs, bench);
        Budget budget = Budget.ofModel(model, inputs, playlist.pause(), bench.timeUnit(), bench.gainLimit());
        double rate = sampleRate == null ? usualRate(budget) : sampleRate;
        BenchFiles files = new BenchFiles(model, bench, playlist, budget, rate);
        files.warnings().forEach(warning -> err().println("warning: " + warning));
        Map<String, Object> json = files.description();
        List<Path> outdated = files.outdatedIn(out, awg);
        new Destinations(this)
                .requireFree(
                        Stream.concat(files.names(awg).map(out::resolve), outdated.stream())
                                .toList(),
                        overwrite);

        StringBuilder text = new StringBuilder();
        Draft.write(out, outdated, draft -> {
            if (awg) {
                long samples = files.codeSamples(block);
                Optional<TestPart> test = testPart(model);
                Optional<ExpectedScore> expected =
                        test.map(part -> expectedScore(model, part.samples(), bench, playlist));
                files.writeCodes(draft, samples);
                json.put("samples", samples);
                expected.ifPresent(score -> json.put("expected", BuildPage.figures(score)));
                test.filter(part -> part.fittedShare() > 0)
                        .ifPresent(part -> json.put(FittedRows.key("test"), part.fittedShare()));
                BuildPage.write(draft.resolve(BenchFiles.PAGE), json, model, bench, playlist, expected);
                text.append(String.format(
                        Locale.ROOT,
                        "channels: %s (%d and a marker, each with %d samples at %.4g per second, %d bits)%npage: %s%n%s",
                        out,
                        playlist.tracks().size(),
                        samples,
                        rate,
                        bench.bits(),
                        out.resolve(BenchFiles.PAGE),
                        expected.map(Export::lines).orElse("")));
            } else {
                text.append(String.format(
                        Locale.ROOT,
                        "waveforms: %s (%d samples at %.4g per second, %d bits)%n",
                        out,
                        files.writeWaveforms(draft),
                        rate,
                        bench.bits()));
            }
            files.writeRest(draft, json);
        });
        return print(json, text + summary(model, bench, files));
    }

    /** Rounded, so that it reads 4e9 and not 3.9999999999999995e9. */
    private static double usualRate(Budget budget) {
        return BigDecimal.valueOf(DEFAULT_SAMPLES_PER_SLOT / budget.slotSeconds())
                .round(new MathContext(14))
                .doubleValue();
    }

    /** A model may have lost its data. Its signals are still worth having. */
    Optional<TestPart> testPart(Model model) {
        if (devices == 0) {
            return Optional.empty();
        }
        Settings source = given().only(List.of(Options.TASK, DataOptions.DATA));
        try {
            return Optional.of(fitdnn().testPart(model, source));
        } catch (BadInputException e) {
            if (!source.asMap().isEmpty()) {
                throw e;
            }
            err().println("warning: there is no expected score, since " + e.getMessage());
            return Optional.empty();
        }
    }

    private ExpectedScore expectedScore(Model model, Dataset samples, BenchSetup bench, Playlist playlist) {
        // Without --input, J is only a stand-in.
        double played = typed("--input").isPresent() ? playlist.inputPeak() : 0;
        ExpectedScore expected =
                ExpectedScore.measure(fitdnn(), model, samples, bench, playlist.pause(), played, given(), devices);
        double excess = Math.min(played, expected.inputRange()) / expected.samplesPeak();
        if (excess > WASTED_RANGE) {
            err().printf(
                            Locale.ROOT,
                            "warning: --input gives J %.3g times the full scale that the test data needs, which leaves few levels for usual values. Look for an outlier or another unit, or set hardware.drive.input-range%n",
                            excess);
        }
        return expected;
    }

    static String lines(ExpectedScore expected) {
        return expected.figures().entrySet().stream()
                .map(figure -> "expected " + Output.words(figure.getKey()) + ": "
                        + Output.spread(figure.getKey(), figure.getValue()) + "\n")
                .collect(Collectors.joining());
    }

    private static String summary(Model model, BenchSetup bench, BenchFiles files) {
        Budget budget = files.budget;
        Neuron neuron = model.scheduled().neurons().get(0);
        return String.format(
                Locale.ROOT,
                "time unit: %.4g s%nlargest gain: %s%n%slatency: %.4g s%npause: %.4g s%ninferences per second: %.4g%n%s",
                bench.timeUnit(),
                Double.isFinite(bench.gainLimit()) ? bench.gainLimit() : "no limit",
                neuron.operatingPoint().isPresent()
                        ? "operating point: " + OperatingPoints.describe(neuron) + System.lineSeparator()
                        : "",
                budget.latencySeconds(),
                budget.pauseSeconds(),
                budget.inferencesPerSecond(),
                files.hasFibre
                        ? String.format(
                                Locale.ROOT,
                                "fibre: %.4g m in all, %.4g m in the longest loop%nsplitting loss: at least %.1f dB%namplifier's gain: at least %.2f dB",
                                budget.fibreMetres(),
                                budget.longestFibreMetres(),
                                budget.splittingLossDb(),
                                budget.amplifierGainDb())
                        : String.format(
                                Locale.ROOT,
                                "fibre: none, the delays are electronic%namplifier's gain: at least %.2f dB in voltage",
                                budget.amplifierGainDb()));
    }
}
