package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.ExpectedScore;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;

/** The page of {@code export --format awg}, from which a bench is built. */
public final class BuildPage {
    private static final int MOST_SLOTS = 600;
    private static final int MOST_TRACKS = 8;

    private BuildPage() {}

    /** The description is that of bench.json. */
    public static void write(
            Path file,
            Map<String, Object> description,
            Model model,
            BenchSetup bench,
            Playlist playlist,
            Optional<ExpectedScore> expected) {
        Neuron neuron = model.scheduled().neurons().get(0);
        Map<String, Object> data = Output.record(
                "bench", description,
                "name", Catalog.nameIn(model.settings().get(Options.NEURON)),
                "neurons", model.schedule().neurons().size(),
                "firstOrder", neuron instanceof Nonlinearity,
                "readoutNodes", model.schedule().readoutNodes(),
                "inputs", Arrays.stream(playlist.marker()).sum(),
                "oneSeries", model.isOneSeries(),
                "loops",
                        model.schedule().loops().stream()
                                .map(loop -> Output.record(
                                        "slots",
                                        loop.delay(),
                                        "from",
                                        loop.from(),
                                        "to",
                                        loop.to(),
                                        "opens",
                                        !loop.open().isEmpty()))
                                .toList(),
                "secondsPerMetre", Budget.FIBRE_SECONDS_PER_METRE,
                "tolerance", bench.delayTolerance(),
                "profile",
                        expected.map(ExpectedScore::hardware)
                                .orElse(bench.hardware())
                                .values(),
                "signals",
                        playlist.tracks().stream()
                                .limit(MOST_TRACKS)
                                .map(track -> Output.record(
                                        "name", track.name(),
                                        "codes",
                                                Arrays.stream(playlist.codes(track))
                                                        .limit(Math.min(
                                                                MOST_SLOTS,
                                                                2L * (playlist.slotsPerInput() + playlist.pause())))
                                                        .toArray()))
                                .toList());
        if (neuron.operatingPoint().isPresent()) {
            data.put("point", OperatingPoints.describe(neuron));
        }
        Page.write(file, data, "curve", "diagram", "build");
    }

    /** An expected score as JSON. */
    public static Map<String, Object> figures(ExpectedScore expected) {
        Map<String, Object> json = Output.record(
                "devices", expected.devices().size(),
                "samples", expected.ideal().samples(),
                "inputRange", expected.inputRange());
        Map<String, Object> spreads = new LinkedHashMap<>();
        expected.figures().forEach((key, spread) -> {
            json.put(key, spread.mean());
            spreads.put(key, spread.deviation());
        });
        json.put("spread", spreads);
        json.put("ideal", expected.ideal().asMap("test"));
        return json;
    }
}
