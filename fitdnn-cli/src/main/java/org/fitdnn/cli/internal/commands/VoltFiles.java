package org.fitdnn.cli.internal.commands;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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

/** The files that {@code export --format volts} writes for any generator. */
final class VoltFiles {
    private final Playback playback;
    private final Model model;
    private final Lab lab;
    private final Calibration device;

    /** The length of each channel. It is padded with its last value, which is silent. */
    private final int samples;

    VoltFiles(Playback playback, int samples) {
        this.playback = playback;
        this.samples = samples;
        model = playback.model();
        lab = playback.lab();
        device = model.scheduled().neurons().get(0).calibration().orElseThrow();
    }

    Stream<String> names() {
        return Stream.of(
                        playback.names().stream().map(name -> name + ".csv"),
                        Playback.FILES.stream(),
                        Stream.of(BenchFiles.PAGE, "bench.json", "readout.csv"))
                .flatMap(names -> names);
    }

    /** What goes into bench.json. */
    Map<String, Object> description() {
        Map<String, Object> channels = new LinkedHashMap<>();
        for (String name : playback.names()) {
            DoubleSummaryStatistics span = Arrays.stream(playback.bySlot(name)).summaryStatistics();
            channels.put(name, Output.record("min", span.getMin(), "max", span.getMax()));
        }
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
        return json;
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
            writeChannel(folder.resolve(name + ".csv"), "", playback.bySlot(name), (sample, value) -> value);
        }
        writeReadout(folder.resolve("readout.csv"));
        AtomicFiles.write(folder.resolve("bench.json"), Output.json(description) + "\n");
    }

    /** Makes a line of a channel's file. */
    interface Line {
        String of(int sample, String value);
    }

    void writeChannel(Path file, String head, double[] bySlot, Line line) {
        AtomicFiles.write(file, bytes -> {
            Writer text = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.US_ASCII));
            text.write(head);
            String value = "";
            for (int sample = 0, each = lab.samplesPerSlot(); sample < samples; sample++) {
                if (sample % each == 0 && sample / each < bySlot.length) {
                    value = Float.toString((float) bySlot[sample / each]).replace('E', 'e');
                }
                text.write(line.of(sample, value) + "\n");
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
