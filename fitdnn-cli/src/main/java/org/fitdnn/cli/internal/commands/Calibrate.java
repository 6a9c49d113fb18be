package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.LoopCalibration;
import org.fitdnn.hardware.LoopCalibration.Estimate;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.hardware.Profiles;
import org.fitdnn.hardware.Recording;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Fits a bench's loop gains and delays to a trace of a model that was played on it, and writes a profile.")
final class Calibrate extends PlayingAction {
    @Option(names = "--trace", paramLabel = "FILE", description = "a table of what the neuron put out")
    private Path trace = Path.of("");

    @Option(
            names = "--response",
            split = ",",
            paramLabel = "COLUMN",
            description = "its column, in any unit; one for each neuron (default: x, or x_1, x_2 and so on)")
    private List<String> responses = new ArrayList<>();

    @Option(names = "--time", paramLabel = "COLUMN", description = "the time in seconds since the first marker")
    private @Nullable String time;

    @Option(
            names = "--sample-rate",
            paramLabel = "HZ",
            description =
                    "the trace's rate, in place of --time. With neither, the trace is laid out as simulate writes one")
    private @Nullable Double sampleRate;

    @Option(names = "--out", required = true, paramLabel = "FILE.toml", description = "the profile to write")
    private Path out = Path.of("");

    @Option(names = "--overwrite", description = "replace a file that is there")
    private boolean overwrite;

    Calibrate() {
        super(List.of(Options.BENCH));
    }

    @Override
    public Integer call() {
        requireSensibleOptions();
        Model model = stored();
        BenchSetup bench = bench(model);
        LoopCalibration found = fit(model, bench);
        found.warnings().forEach(warning -> err().println("warning: " + warning));
        AtomicFiles.write(out, Profiles.toToml(found.profile(fitdnn(), bench.hardware(), model.schedule())));
        return print(
                Output.record(
                        "gainFactors", found.gainFactors(),
                        "delayOffsets", found.delayOffsets(),
                        "skew", found.skew(),
                        "misfitBefore", found.misfitBefore(),
                        "misfit", found.misfit(),
                        "warnings", found.warnings(),
                        "profile", out.toString()),
                summary(model.schedule(), found));
    }

    private LoopCalibration fit(Model model, BenchSetup bench) {
        if (given().isGiven(Options.BENCH)) {
            return LoopCalibration.onBench(fitdnn(), model, inputs(model), asked());
        }
        Playlist playlist = playlist(model, inputs(model), bench);
        return time == null && sampleRate == null
                ? LoopCalibration.fit(fitdnn(), bench.hardware(), simulated(model, playlist))
                : LoopCalibration.fit(
                        fitdnn(), bench.withInputRange(playlist.inputRange()), recorded(model, bench, playlist));
    }

    private void requireSensibleOptions() {
        if (given().isGiven(Options.BENCH)
                ? typed("--trace", "--response", "--time", "--sample-rate", "--pause")
                        .isPresent()
                : typed("--trace").isEmpty()) {
            throw new BadInputException("give either a --trace with its options, or a --bench to play on");
        }
        if (typed("--input").isEmpty()) {
            throw new BadInputException("name the inputs that were played, with --input");
        }
        if (time != null && sampleRate != null) {
            throw new BadInputException("give either --time or --sample-rate");
        }
        if (sampleRate != null && !(sampleRate > 0 && Double.isFinite(sampleRate))) {
            throw new BadInputException("--sample-rate must be above 0, not " + sampleRate);
        }
        new Destinations(this).requireFree(List.of(out), overwrite);
    }

    /** One stretch of time, as an oscilloscope takes it. */
    private List<Recording> recorded(Model model, BenchSetup bench, Playlist playlist) {
        double slotSeconds = model.schedule().theta() * bench.timeUnit();
        int neurons = model.schedule().neurons().size();
        List<double[]> x = time == null ? columns(neurons) : columns(neurons, time);
        double rate = Objects.requireNonNullElse(sampleRate, 1.0);
        DoubleStream seconds = time == null
                ? IntStream.range(0, x.get(0).length).mapToDouble(row -> row / rate)
                : Arrays.stream(x.get(neurons));
        double[] slots = seconds.map(each -> each / slotSeconds).toArray();
        ScheduleEquation played = playlist.asOneRun();
        return IntStream.range(0, neurons)
                .mapToObj(neuron -> new Recording(played, neuron, slots, x.get(neuron)))
                .toList();
    }

    /** The columns row and t: each run starts from rest, at t = 0 in model time. */
    private List<Recording> simulated(Model model, Playlist playlist) {
        int neurons = model.schedule().neurons().size();
        List<double[]> x;
        try {
            x = columns(neurons, "row", "t");
        } catch (BadInputException e) {
            throw new BadInputException(
                    e.getMessage() + ".\nFor a trace that simulate did not write, give --time or --sample-rate", e);
        }
        double[] rows = x.get(neurons);
        double[] t = x.get(neurons + 1);
        if (typed("--pause").isPresent()) {
            throw new BadInputException("a trace of simulate has no pauses; give --time or --sample-rate");
        }
        // A sample is known by its row, and a sequence by the time starting again.
        double[] runs = rows.clone();
        for (int i = 0; model.takesSteps() && i < t.length; i++) {
            runs[i] = i == 0 ? 1 : runs[i - 1] + (t[i] < t[i - 1] ? 1 : 0);
        }
        List<Recording> recordings = new ArrayList<>();
        for (ScheduleEquation run : playlist.runs()) {
            int number = recordings.size() / neurons + 1;
            int[] own =
                    IntStream.range(0, t.length).filter(i -> runs[i] == number).toArray();
            double[] slots = Arrays.stream(own)
                    .mapToDouble(i -> t[i] / model.schedule().theta())
                    .toArray();
            for (int neuron = 0; neuron < neurons; neuron++) {
                double[] all = x.get(neuron);
                recordings.add(new Recording(
                        run,
                        neuron,
                        slots,
                        Arrays.stream(own).mapToDouble(i -> all[i]).toArray()));
            }
        }
        return recordings;
    }

    /** Each neuron's column of the trace, and then the further ones. */
    private List<double[]> columns(int neurons, String... further) {
        if (!responses.isEmpty() && responses.size() != neurons) {
            throw new BadInputException("--response needs " + neurons + " columns, one for each neuron");
        }
        List<String> names = Stream.concat(
                        IntStream.range(0, neurons)
                                .mapToObj(k ->
                                        !responses.isEmpty() ? responses.get(k) : neurons == 1 ? "x" : "x_" + (k + 1)),
                        Stream.of(further))
                .toList();
        Dataset table = readOwnData(
                        Settings.defaults()
                                .with(DataOptions.DATA, trace.toString())
                                .with(DataOptions.FEATURES, String.join(",", names)),
                        Schema.unlabelled(names.size()))
                .train();
        return IntStream.range(0, names.size())
                .mapToObj(column -> IntStream.range(0, table.size())
                        .mapToDouble(row -> table.input(row)[column])
                        .toArray())
                .toList();
    }

    private String summary(Schedule schedule, LoopCalibration found) {
        StringBuilder text = new StringBuilder("loop   slots   gain factor        delay offset (slots)\n");
        for (int loop = 0; loop < schedule.loops().size(); loop++) {
            Estimate gain = found.gainFactors().get(loop);
            Estimate delay = found.delayOffsets().get(loop);
            text.append(String.format(
                    Locale.ROOT,
                    "%4d %7s   %.4f +- %.4f   %+.4f +- %.4f%n",
                    loop + 1,
                    schedule.loops().get(loop).delayNumber(),
                    gain.value(),
                    gain.error(),
                    delay.value(),
                    delay.error()));
        }
        return text
                + String.format(
                        Locale.ROOT,
                        "skew of the trace: %+.3f slots%nmisfit: %.1f %% of the trace's spread, and %.1f %% with nominal loops%nprofile: %s",
                        found.skew(),
                        100 * found.misfit(),
                        100 * found.misfitBefore(),
                        out);
    }
}
