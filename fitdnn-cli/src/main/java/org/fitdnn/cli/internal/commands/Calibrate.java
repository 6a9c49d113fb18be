package org.fitdnn.cli.internal.commands;

import java.util.ArrayList;
import java.util.Arrays;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.api.BadInputException;
import org.fitdnn.hardware.BenchSetup;
import picocli.CommandLine.Command;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import java.util.stream.DoubleStream;
import java.nio.file.Files;
import java.util.stream.IntStream;
import java.util.List;
import java.util.Locale;
import org.fitdnn.hardware.LoopCalibration;
import org.fitdnn.training.Model;
import org.jspecify.annotations.Nullable;
import java.util.Objects;
import picocli.CommandLine.Option;
import org.fitdnn.cli.internal.output.Output;
import java.nio.file.Path;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.hardware.Profiles;
import org.fitdnn.hardware.Recording;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Settings;

import org.fitdnn.hardware.LoopCalibration.Estimate;

@Command(description = "Fits a bench's loop gains and delays to a trace of a model that was played on it, and writes a profile.")
final class Calibrate extends PlayingAction {
    @Option(names = "--trace", required = true, paramLabel = "FILE", description = "a table of what the neuron put out")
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
            description = "the trace's rate, in place of --time. With neither, the trace is laid out as simulate writes one")
    private @Nullable Double sampleRate;

    @Option(names = "--out", required = true, paramLabel = "FILE.toml", description = "the profile to write")
    private Path out = Path.of("");

    @Option(names = "--overwrite", description = "replace a file that is there")
    private boolean overwrite;

    Calibrate() {
        super(List.of());
    }

    @Override
    public Integer call() {
        requireSensibleOptions();
        Model model = stored();
        BenchSetup bench = bench(model);
        Playlist playlist = playlist(model, inputs(model), bench);
        LoopCalibration found = time == null && sampleRate == null
                ? LoopCalibration.fit(fitdnn(), bench.hardware(), simulated(model, playlist))
                : LoopCalibration.fit(fitdnn(), bench.withInputRange(playlist.inputRange()), recorded(model, bench, playlist));
        found.warnings().forEach(warning -> err().println("warning: " + warning));
        AtomicFiles.write(out, Profiles.toToml(found.profile(fitdnn(), bench.hardware())));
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

    private void requireSensibleOptions() {
        if (typed("--input").isEmpty()) {
            throw new BadInputException("name the inputs that were played, with --input");
        }
        if (time != null && sampleRate != null) {
            throw new BadInputException("give either --time or --sample-rate");
        }
        if (sampleRate != null && !(sampleRate > 0 && Double.isFinite(sampleRate))) {
            throw new BadInputException("--sample-rate must be above 0, not " + sampleRate);
        }
        if (Files.isDirectory(out) || (Files.exists(out) && !overwrite)) {
            throw new BadInputException(out + " already exists; choose another --out"
                    + (Files.isDirectory(out) ? "" : ", or replace it with --overwrite"));
        }
    }

    /** One stretch of time, as an oscilloscope takes it. */
    private List<Recording> recorded(Model model, BenchSetup bench, Playlist playlist) {
        double slotSeconds = model.schedule().theta() * bench.timeUnit();
        List<double[]> x = responses(model);
        double rate = Objects.requireNonNullElse(sampleRate, 1.0);
        DoubleStream seconds = time == null
                ? IntStream.range(0, x.get(0).length).mapToDouble(row -> row / rate)
                : Arrays.stream(column(time));
        double[] slots = seconds.map(each -> each / slotSeconds).toArray();
        ScheduleEquation played = playlist.asOneRun();
        return IntStream.range(0, x.size())
                .mapToObj(neuron -> new Recording(played, neuron, slots, x.get(neuron)))
                .toList();
    }

    /** The columns row and t: each run starts from rest, at t = 0 in model time. */
    private List<Recording> simulated(Model model, Playlist playlist) {
        List<double[]> x = responses(model);
        double[] rows;
        double[] t;
        try {
            rows = column("row");
            t = column("t");
        } catch (BadInputException e) {
            throw new BadInputException(trace + " is not as simulate writes it, so give its --time or its --sample-rate", e);
        }
        if (typed("--pause").isPresent() || (model.takesSteps() && playlist.runs().size() > 1)) {
            throw new BadInputException("a trace of simulate has no pauses and no sequences; give --time or --sample-rate");
        }
        List<Recording> recordings = new ArrayList<>();
        for (ScheduleEquation run : playlist.runs()) {
            int number = recordings.size() / x.size() + 1;
            int[] own = IntStream.range(0, t.length)
                    .filter(i -> model.takesSteps() || rows[i] == number)
                    .toArray();
            double[] slots = Arrays.stream(own).mapToDouble(i -> t[i] / model.schedule().theta()).toArray();
            for (int neuron = 0; neuron < x.size(); neuron++) {
                double[] all = x.get(neuron);
                recordings.add(new Recording(run, neuron, slots, Arrays.stream(own).mapToDouble(i -> all[i]).toArray()));
            }
        }
        return recordings;
    }

    private List<double[]> responses(Model model) {
        int neurons = model.schedule().neurons().size();
        if (!responses.isEmpty() && responses.size() != neurons) {
            throw new BadInputException("--response needs " + neurons + " columns, one for each neuron");
        }
        return IntStream.range(0, neurons)
                .mapToObj(k -> !responses.isEmpty() ? responses.get(k) : neurons == 1 ? "x" : "x_" + (k + 1))
                .map(this::column)
                .toList();
    }

    private double[] column(String name) {
        Dataset table = readOwnData(
                        Settings.defaults().with(DataOptions.DATA, trace.toString()).with(DataOptions.FEATURES, name),
                        Schema.unlabelled(1))
                .train();
        return IntStream.range(0, table.size()).mapToDouble(row -> table.input(row)[0]).toArray();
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
