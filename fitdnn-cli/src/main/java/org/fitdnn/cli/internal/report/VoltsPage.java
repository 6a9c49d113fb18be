package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.Playback;

/** The page of {@code export --format volts}, from which a lab is wired and its generator loaded. */
public final class VoltsPage {
    private static final int MOST_SLOTS = 600;
    private static final int MOST_CHANNELS = 9;

    private VoltsPage() {}

    /** The description is that of bench.json. */
    public static void write(Path file, Map<String, Object> description, Playback playback, List<String> warnings) {
        int from = playback.firstSlot(0);
        int to = Math.min(
                playback.slots(), from + Math.min(MOST_SLOTS, 3 * (playback.slotsPerRow() + playback.pause())));
        Page.write(
                file,
                Output.record(
                        "bench",
                        description,
                        "warnings",
                        warnings,
                        "readoutNodes",
                        playback.model().schedule().readoutNodes(),
                        "burstSlots",
                        Playback.BURST_SLOTS,
                        "parameters",
                        playback.lab().device().parameters().stream()
                                .map(each -> Output.record(
                                        "name", each.quantity().name(),
                                        "unit", each.quantity().unit(),
                                        "figure",
                                                playback.lab()
                                                        .figure("parameters."
                                                                + each.quantity()
                                                                        .name())
                                                        .orElseThrow(),
                                        "knob",
                                                playback.lab().knobs().stream()
                                                        .anyMatch(knob -> knob.parameter()
                                                                .equals(each.quantity()
                                                                        .name()))))
                                .toList(),
                        "signals",
                        playback.names().stream()
                                .limit(MOST_CHANNELS)
                                .map(name -> Output.record(
                                        "name", name, "volts", Arrays.copyOfRange(playback.bySlot(name), from, to)))
                                .toList(),
                        "lab",
                        playback.lab().toToml()),
                "curve",
                "diagram",
                "volts");
    }
}
