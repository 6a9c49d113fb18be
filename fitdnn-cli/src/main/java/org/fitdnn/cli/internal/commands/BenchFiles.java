package org.fitdnn.cli.internal.commands;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.hardware.Levels;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Npy;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.hardware.Playlist.Track;
import org.fitdnn.hardware.Waveforms;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;

/** The files that {@code export} writes for a generator. */
final class BenchFiles {
    static final String PAGE = "build.html";

    /** This much fibre loses 20 dB. */
    private static final double MOST_FIBRE_METRES = 100e3;

    private static final String MARKER = "marker";
    private static final Pattern SIGNALS =
            Pattern.compile("([Jb](_neuron\\d+)?|M_\\d+|marker|drive)\\.csv|waveforms\\.(csv|npy)|build\\.html"
                    + "|delays\\.csv|(in|out)put-weights\\.npy");
    private static final double MOST_CODES = 1e9;

    private final Model model;
    private final BenchSetup bench;
    private final Playlist playlist;

    final Budget budget;
    final boolean hasFibre;

    /** The metres of the longest loop, if that is too long to be a fibre; else 0. */
    private final double tooMuchFibre;

    private final double rate;
    private final double perSlot;

    /** The rate is in samples per second. The budget is that of fibre loops, whether or not the bench has any. */
    BenchFiles(Model model, BenchSetup bench, Playlist playlist, Budget inFibre, double rate) {
        this.model = model;
        this.bench = bench;
        this.playlist = playlist;
        this.rate = rate;
        boolean electronic = "electronic".equals(bench.hardware().values().get("loops.medium"));
        tooMuchFibre =
                !electronic && inFibre.longestFibreMetres() > MOST_FIBRE_METRES ? inFibre.longestFibreMetres() : 0;
        hasFibre = !electronic && tooMuchFibre == 0;
        budget = hasFibre ? inFibre : inFibre.withoutFibre();
        perSlot = Waveforms.samplesPerSlot(rate, budget.slotSeconds());
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (perSlot != Math.rint(perSlot)) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "a slot has %.3f samples, so its edges move by up to half a sample; a whole number avoids that",
                    perSlot));
        }
        if (tooMuchFibre > 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the longest loop would be %,.0f km of fibre. Delay so slow a neuron electronically, by the seconds in delays.csv",
                    tooMuchFibre / 1000));
        }
        offsetWarning().ifPresent(warnings::add);
        return warnings;
    }

    /** Without a lab, x is 0 at the operating point, and a loop that brings back the whole output adds to the drive. */
    private Optional<String> offsetWarning() {
        return model.schedule().loops().stream()
                .filter(loop -> !loop.open().isEmpty())
                .flatMap(loop -> model.scheduled().neurons().get(loop.from()).calibration().stream())
                .filter(known -> known.point().outputOffset() != 0)
                .findFirst()
                .map(known -> "the model's loops carry the output less its offset of "
                        + (known.point().outputOffset() + " " + known.output().unit()).strip()
                        + ", but a fibre carries all of it. Built so, the bench will not work. Subtract that offset before the"
                        + " loops, or train with --lab and export --format volts");
    }

    /** All files that a format writes. */
    Stream<String> names(boolean awg) {
        return Stream.concat(
                awg
                        ? Stream.concat(
                                playlist.tracks().stream().map(track -> track.name() + ".csv"),
                                Stream.of(MARKER + ".csv", PAGE))
                        : Stream.of("waveforms.csv", "waveforms.npy"),
                Stream.of("bench.json", "delays.csv", "readout.csv", "input-weights.npy", "output-weights.npy"));
    }

    /** What an earlier export left in a folder, and would pass for a part of this one. The same model's other format stays. */
    List<Path> outdatedIn(Path folder, boolean awg) {
        boolean sameModel = Files.exists(folder.resolve("bench.json"))
                && Npy.holds(
                        folder.resolve("output-weights.npy"),
                        model.foldedSchedule().parameters().output());
        return outdatedIn(
                folder,
                Stream.concat(names(awg), sameModel ? names(!awg) : Stream.of()).toList());
    }

    static List<Path> outdatedIn(Path folder, List<String> kept) {
        if (!Files.exists(folder.resolve("bench.json"))) {
            return List.of();
        }
        return Stream.of(Objects.requireNonNullElse(
                        folder.toAbsolutePath().toFile().list(), new String[0]))
                .filter(name -> SIGNALS.matcher(name).matches() && !kept.contains(name))
                .map(folder::resolve)
                .toList();
    }

    /** What goes into bench.json. */
    Map<String, Object> description() {
        Schedule shape = model.schedule();
        Map<String, Object> channels = new LinkedHashMap<>();
        playlist.tracks().forEach(track -> channels.put(track.name(), scale(track)));
        Map<String, Object> json = Output.record(
                "sampleRate",
                rate,
                "samplesPerSlot",
                perSlot == Math.rint(perSlot) ? (Number) (long) perSlot : (Number) perSlot,
                "bits",
                bench.bits(),
                "timeUnit",
                bench.timeUnit(),
                "neuron",
                model.settings().get(Options.NEURON),
                "theta",
                shape.theta(),
                "alpha",
                shape.neurons().get(0).alpha(),
                "x0",
                shape.neurons().get(0).x0(),
                "inputMap",
                shape.inputMap().label(),
                "output",
                shape.outputMap().label(),
                "period",
                shape.period(),
                "slotsPerInput",
                playlist.slotsPerInput(),
                "pause",
                playlist.pause(),
                "channels",
                channels,
                "budget",
                budget,
                "medium",
                hasFibre ? "fibre" : "electronic",
                "warnings",
                warnings());
        if (shape.carry()) {
            json.put("washout", model.stepping().washout());
            json.put("pool", model.stepping().pool().name().toLowerCase(Locale.ROOT));
        }
        model.scheduled()
                .neurons()
                .get(0)
                .operatingPoint()
                .ifPresent(point -> json.put("operatingPoint", point.asMap()));
        if (Double.isFinite(bench.gainLimit())) {
            json.put("maxGain", bench.gainLimit());
        }
        return json;
    }

    /** In the model's units, and in the device's if it has any. There b holds the operating point's bias too. */
    private Map<String, Object> scale(Track track) {
        Levels levels = track.levels();
        Map<String, Object> scale = Output.record(
                "offset", levels.offset(), "step", levels.step(), "highestCode", levels.code(levels.fullScale()));
        List<Neuron> neurons = model.scheduled().neurons();
        Optional<Loop> loop = track.kind() == Impairment.Channel.MODULATION
                ? Optional.of(model.schedule().loops().get(track.index()))
                : Optional.empty();
        neurons.get(loop.map(Loop::to).orElse(track.index())).calibration().ifPresent(driven -> {
            Optional<Calibration> source = loop.map(each -> OperatingPoints.calibration(neurons.get(each.from())));
            double factor = driven.point().driveScale()
                    * source.map(from -> from.point().outputScale()).orElse(1.0);
            double bias =
                    track.kind() == Impairment.Channel.BIAS ? driven.point().bias() : 0;
            scale.put(
                    "device",
                    Output.record(
                            "offset",
                            bias + factor * levels.offset(),
                            "step",
                            factor * levels.step(),
                            "unit",
                            source.map(from -> ratio(
                                            driven.drive().unit(), from.output().unit()))
                                    .orElse(driven.drive().unit())));
        });
        return scale;
    }

    private static String ratio(String above, String below) {
        return below.isEmpty()
                ? above
                : (above.isEmpty() ? "1" : above) + "/" + (below.matches("\\p{L}+") ? below : "(" + below + ")");
    }

    /** The length of each channel, as the least multiple of the block that holds all inputs. */
    long codeSamples(int block) {
        double samples = block * Math.ceil(Math.ceil(perSlot * playlist.slots() - 1e-6) / block);
        if (samples * (playlist.tracks().size() + 1) > MOST_CODES) {
            throw new BadInputException(
                    "the channels would hold more than a billion values; lower the sample rate, or give fewer inputs");
        }
        if (bench.bits() < 2) {
            throw new BadInputException("J and b have both signs, so they need at least 2 bits");
        }
        return (long) samples;
    }

    void writeCodes(Path out, long samples) {
        for (Track track : playlist.tracks()) {
            writeChannel(
                    out.resolve(track.name() + ".csv"),
                    playlist.codes(track),
                    track.levels().code(0),
                    samples);
        }
        writeChannel(out.resolve(MARKER + ".csv"), playlist.marker(), 0, samples);
    }

    /** A sample has the code of the slot that holds its middle. */
    private void writeChannel(Path file, long[] codes, long silence, long samples) {
        AtomicFiles.write(file, bytes -> {
            Writer text = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.US_ASCII));
            for (long sample = 0; sample < samples; sample++) {
                double slot = (sample + 0.5) / perSlot;
                text.write((slot < codes.length ? codes[(int) slot] : silence) + "\n");
            }
            text.flush();
        });
    }

    /** Returns the number of samples. */
    int writeWaveforms(Path out) {
        Waveforms waveforms = Waveforms.ofSchedule(playlist.runs(), bench.timeUnit(), rate, bench.generator());
        Csv.write(
                out.resolve("waveforms.csv"),
                waveforms.columns(),
                Stream.of(Output.rows(waveforms.samples()))
                        .map(row -> Arrays.stream(row).boxed().toList()));
        Npy.write(out.resolve("waveforms.npy"), waveforms.samples());
        return waveforms.samples().numRows;
    }

    /** What both formats share. */
    void writeRest(Path out, Map<String, Object> description) {
        ScheduledNetwork network = model.foldedSchedule();
        Npy.write(out.resolve("input-weights.npy"), network.parameters().input());
        Npy.write(out.resolve("output-weights.npy"), network.parameters().output());
        writeLoopsAndReadout(out, network, budget.slotSeconds());
        AtomicFiles.write(out.resolve("bench.json"), Output.json(description) + "\n");
    }

    private void writeLoopsAndReadout(Path out, ScheduledNetwork network, double slotSeconds) {
        Schedule shape = network.schedule();
        // With one neuron, the columns that name neurons are left out.
        int unused = shape.neurons().size() == 1 ? 1 : 0;
        Csv.write(
                out.resolve("delays.csv"),
                List.of("loop", "slots", "seconds", "metres", "from", "to").subList(0, 6 - 2 * unused),
                IntStream.range(0, shape.loops().size()).mapToObj(number -> {
                    Loop loop = shape.loops().get(number);
                    double seconds = loop.delay() * slotSeconds;
                    return List.of(
                                    number + 1,
                                    loop.delayNumber(),
                                    seconds,
                                    hasFibre ? seconds / Budget.FIBRE_SECONDS_PER_METRE : 0.0,
                                    loop.from() + 1,
                                    loop.to() + 1)
                            .subList(0, 6 - 2 * unused);
                }));
        int[] places = shape.readoutPlaces();
        DMatrixRMaj weights = network.parameters().output();
        Csv.write(
                out.resolve("readout.csv"),
                Stream.concat(
                                Stream.of("node", "time", "neuron").limit(3L - unused),
                                IntStream.rangeClosed(1, shape.outputs()).mapToObj(p -> "w_" + p))
                        .toList(),
                IntStream.rangeClosed(0, places.length).mapToObj(node -> {
                    List<Object> where = node < places.length
                            ? List.of(
                                    node + 1,
                                    (places[node] % shape.period() + 1) * slotSeconds,
                                    places[node] / shape.period() + 1)
                            : List.of("bias", "", "");
                    return Stream.concat(
                                    where.stream().limit(3L - unused),
                                    IntStream.range(0, shape.outputs()).mapToObj(p -> weights.get(p, node)))
                            .toList();
                }));
    }
}
