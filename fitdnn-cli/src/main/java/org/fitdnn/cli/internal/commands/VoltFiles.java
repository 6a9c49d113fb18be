package org.fitdnn.cli.internal.commands;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.Labs;
import org.fitdnn.hardware.Playback;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;

/** The files that {@code export --format volts} writes: for any generator, and in a folder of its own for a particular one. */
final class VoltFiles {
    private static final double IDLE_AMPLITUDE = 0.1;

    private final Playback playback;
    private final Model model;
    private final Lab lab;
    private final Calibration device;

    /** The length of each channel. It is padded with its last value, which is silent. */
    private final int samples;

    private final Optional<Instrument> instrument;

    /** By channel, its lowest and highest volts. */
    private final Map<String, DoubleSummaryStatistics> spans = new LinkedHashMap<>();

    VoltFiles(Playback playback, int samples, Optional<Instrument> instrument) {
        this.instrument = instrument;
        this.playback = playback;
        this.samples = samples;
        model = playback.model();
        lab = playback.lab();
        device = model.scheduled().neurons().get(0).calibration().orElseThrow();
        playback.names().forEach(name -> spans.put(name, playback.samples(name).summaryStatistics()));
    }

    Stream<String> names() {
        return Stream.of(
                        playback.names().stream().map(name -> name + ".csv"),
                        instrument.stream()
                                .flatMap(own -> playback.names().stream().map(name -> fileOf(own, name))),
                        Playback.FILES.stream(),
                        Stream.of(BenchFiles.PAGE, "bench.json", "readout.csv"))
                .flatMap(names -> names);
    }

    private static String fileOf(Instrument own, String channel) {
        return own.label() + "/" + channel + "." + own.extension;
    }

    /** What an earlier export wrote for any instrument, and this one does not replace. */
    Stream<Path> outdatedIn(Path folder) {
        List<Path> kept = names().map(folder::resolve).toList();
        return Stream.of(Instrument.values())
                .map(any -> folder.resolve(any.label()))
                .flatMap(
                        sub -> Stream.of(Objects.requireNonNullElse(sub.toFile().list(), new String[0]))
                                .filter(name -> name.matches("(drive|M_\\d+)\\.(csv|arb|txt)"))
                                .map(sub::resolve))
                .filter(file -> !kept.contains(file));
    }

    /** A channel that never changes still needs an amplitude. */
    private Instrument.Waveform waveform(String channel) {
        DoubleSummaryStatistics span = Objects.requireNonNull(spans.get(channel));
        return new Instrument.Waveform(
                samples,
                Playback.BURST_SLOTS * lab.samplesPerSlot(),
                lab.sampleRate(),
                span.getMax() > span.getMin() ? span.getMax() - span.getMin() : IDLE_AMPLITUDE,
                (span.getMax() + span.getMin()) / 2);
    }

    /** What the instrument cannot do by itself. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        instrument.ifPresent(own -> {
            if (lab.sampleRate() < own.leastRate || lab.sampleRate() > own.mostRate) {
                warnings.add(String.format(
                        Locale.ROOT,
                        "the %s plays at %s %.4g samples per second, and the lab file says %.4g",
                        own.title,
                        lab.sampleRate() < own.leastRate ? "least" : "most",
                        lab.sampleRate() < own.leastRate ? own.leastRate : own.mostRate,
                        lab.sampleRate()));
            }
            List<String> loud = playback.names().stream()
                    .filter(name -> waveform(name).amplitude() > own.mostVolts)
                    .toList();
            if (!loud.isEmpty()) {
                warnings.add("the " + own.title + " gives " + own.mostVolts
                        + " V from peak to peak, so an amplifier is needed for " + String.join(", ", loud)
                        + ". Divide amplitude and offset by its gain");
            }
        });
        return warnings;
    }

    /** For each channel, its file for the instrument with the amplitude and the offset to set. */
    String settings() {
        return instrument.stream()
                .flatMap(own -> playback.names().stream()
                        .map(name -> String.format(
                                Locale.ROOT,
                                "%s: amplitude %.5g V peak to peak, offset %.5g V%n",
                                fileOf(own, name),
                                waveform(name).amplitude(),
                                waveform(name).offset())))
                .collect(Collectors.joining());
    }

    /** What goes into bench.json. */
    Map<String, Object> description() {
        Map<String, Object> channels = new LinkedHashMap<>();
        spans.forEach((name, span) -> channels.put(name, Output.record("min", span.getMin(), "max", span.getMax())));
        GeneralNeuron neuron = (GeneralNeuron) model.scheduled().neurons().get(0);
        Map<String, Object> json = Output.record(
                "format", "volts",
                "sampleRate", lab.sampleRate(),
                "samplesPerSlot", lab.samplesPerSlot(),
                "samples", samples,
                "rows", playback.rows().size(),
                "leadRows", playback.leadRows(),
                "firstRowSample", playback.firstSlot(0) * lab.samplesPerSlot(),
                "period", model.schedule().period(),
                "slotsPerInput", playback.slotsPerRow(),
                "pause", playback.pause(),
                "output", model.schedule().outputMap().label(),
                "driveUnit", device.drive().unit(),
                "outputUnit", device.output().unit(),
                "driveAtRest", device.point().bias(),
                "outputAtRest", device.point().output(neuron.output(neuron.initialState(), 0)),
                "slope", Labs.slope(model),
                "channels", channels,
                "loops", lab.loops().stream().map(this::describe).toList());
        if (model.schedule().carry()) {
            json.put("washout", model.stepping().washout());
            json.put("pool", model.stepping().pool().name().toLowerCase(Locale.ROOT));
        }
        instrument.ifPresent(own -> json.put("instrument", describe(own)));
        return json;
    }

    private Map<String, Object> describe(Instrument own) {
        Map<String, Object> channels = new LinkedHashMap<>();
        for (String name : playback.names()) {
            Instrument.Waveform wave = waveform(name);
            channels.put(
                    name,
                    Output.record("file", fileOf(own, name), "amplitude", wave.amplitude(), "offset", wave.offset()));
        }
        return Output.record("name", own.label(), "title", own.title, "note", own.note, "channels", channels);
    }

    private Map<String, Object> describe(Lab.Loop loop) {
        return Output.record(
                "name", loop.name(),
                "seconds", loop.seconds().value(),
                "secondsError", loop.seconds().error(),
                "gain", loop.gain().value(),
                "gainError", loop.gain().error(),
                "shutAt", loop.control().volts(0),
                "openAt", loop.control().volts(1));
    }

    void write(Path folder, Map<String, Object> description) {
        for (String name : playback.names()) {
            // Seven digits are finer than any generator's levels.
            writeChannel(
                    folder.resolve(name + ".csv"),
                    "",
                    name,
                    volts -> Float.toString((float) volts).replace('E', 'e'),
                    (sample, value) -> value + "\n");
            Instrument.Waveform wave = waveform(name);
            // The instruments' own programs write the line ends of Windows.
            instrument.ifPresent(own -> writeChannel(
                    folder.resolve(fileOf(own, name)),
                    own.head(wave).stream().map(line -> line + "\r\n").collect(Collectors.joining()),
                    name,
                    volts -> own.value(wave, volts),
                    (sample, value) -> own.line(wave, sample, value) + "\r\n"));
        }
        writeReadout(folder.resolve("readout.csv"));
        AtomicFiles.write(folder.resolve("bench.json"), Output.json(description) + "\n");
    }

    private void writeChannel(
            Path file,
            String head,
            String channel,
            DoubleFunction<String> format,
            BiFunction<Integer, String, String> line) {
        AtomicFiles.write(file, bytes -> {
            Writer text = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.US_ASCII));
            text.write(head);
            PrimitiveIterator.OfDouble played = playback.samples(channel).iterator();
            double last = Double.NaN;
            String value = "";
            for (int sample = 0; sample < samples; sample++) {
                double volts = played.hasNext() ? played.nextDouble() : last;
                value = volts == last ? value : format.apply(volts);
                last = volts;
                text.write(line.apply(sample, value));
            }
            text.flush();
        });
    }

    /** The weights multiply the output as it is measured. */
    private void writeReadout(Path file) {
        ScheduledNetwork network = model.foldedSchedule();
        int[] places = network.schedule().readoutPlaces();
        DMatrixRMaj weights = network.parameters().output();
        Csv.write(
                file,
                Stream.concat(
                                Stream.of("node", "time"),
                                IntStream.rangeClosed(1, weights.numRows).mapToObj(p -> "w_" + p))
                        .toList(),
                IntStream.rangeClosed(0, places.length).mapToObj(node -> {
                    boolean bias = node == places.length;
                    List<Object> where =
                            bias ? List.of("bias", "") : List.of(node + 1, (places[node] + 1) * lab.slotSeconds());
                    double scale = bias ? 1 : device.point().outputScale();
                    return Stream.concat(
                                    where.stream(),
                                    IntStream.range(0, weights.numRows).mapToObj(p -> scale * weights.get(p, node)))
                            .toList();
                }));
    }
}
