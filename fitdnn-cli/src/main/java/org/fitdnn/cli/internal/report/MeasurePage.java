package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.FittedDevice;
import org.fitdnn.hardware.Measurement;
import org.fitdnn.hardware.Playback;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Score;

/** The page of {@code measure} and of a tuning. */
public final class MeasurePage {
    private static final int SHOWN_SLOTS = 2_000;
    private static final int POINTS_PER_SLOT = 5;
    private static final int SHOWN_OUTPUTS = 2_000;
    private static final int SHOWN_SIGNALS = 4;

    private MeasurePage() {}

    /** The captures are those of a tuning, if the measurement is one of them. */
    public static void write(Path file, String name, Measurement found, List<Epoch> captures) {
        Playback playback = found.playback();
        Model model = playback.model();
        int row = model.isOneSeries()
                ? Math.min(model.stepping().washout(), playback.rows().size() / 2)
                : 0;
        int first = playback.firstSlot(row);
        int slots = Math.min(SHOWN_SLOTS, playback.slots() - first);
        Page.write(
                file,
                Output.record(
                        "name", name,
                        "scores", found.scores(),
                        "warnings", found.warnings(),
                        "rows", playback.rows().size(),
                        "clockError", found.clockError(),
                        "output", playback.lab().device().output().label(),
                        "slotSeconds", playback.lab().slotSeconds(),
                        "firstSlot", first,
                        "firstRow", row + 1,
                        "points", POINTS_PER_SLOT,
                        "measured",
                                IntStream.range(0, slots * POINTS_PER_SLOT)
                                        .mapToObj(i -> (float) found.measured(first - 1 + (i + 1.0) / POINTS_PER_SLOT))
                                        .toList(),
                        "twin",
                                IntStream.range(first, first + slots)
                                        .mapToObj(slot -> (float) found.twin(slot))
                                        .toList(),
                        "estimates",
                                found.estimates().stream()
                                        .map(each -> Output.record(
                                                "label",
                                                each.label(),
                                                "unit",
                                                each.unit(),
                                                "stated",
                                                each.stated(),
                                                "fitted",
                                                each.fitted(),
                                                "texts",
                                                List.of(
                                                        written(each.stated(), each.unit()),
                                                        written(each.fitted(), each.unit()))))
                                        .toList(),
                        "outputs", outputs(found, row),
                        "classes",
                                model.schema().goal() == Goal.CLASSIFICATION
                                        ? model.schema().outputNames()
                                        : List.of(),
                        "confusion", found.score().map(Score::confusion).orElse(new int[0][]),
                        "series", model.takesSteps() && !model.stepping().pools(),
                        "captures", captures.stream().map(Epoch::asMap).toList(),
                        "lab", found.lab().toToml()),
                "curve",
                "measure");
    }

    public static String written(Lab.Figure figure, String unit) {
        return FitPage.written(new FittedDevice.Estimate(figure.value(), figure.error(), unit));
    }

    /** For each of the first signals that are predicted, its values in the first rows. */
    private static List<Map<String, Object>> outputs(Measurement found, int skipped) {
        Dataset rows = found.playback().rows();
        Schema schema = found.playback().model().schema();
        int[] predicted = found.predictedRows();
        int[] shown = IntStream.range(skipped, Math.min(predicted.length, skipped + SHOWN_OUTPUTS))
                .toArray();
        double[][] exported = found.predictions();
        Optional<double[][]> refitted = found.refittedPredictions();
        return IntStream.range(0, schema.goal() == Goal.CLASSIFICATION ? 0 : Math.min(SHOWN_SIGNALS, schema.outputs()))
                .mapToObj(p -> Output.record(
                        "name",
                                schema.outputNames().isEmpty()
                                        ? "output " + (p + 1)
                                        : schema.outputNames().get(p),
                        "rows", Arrays.stream(shown).map(i -> predicted[i] + 1).toArray(),
                        "target",
                                Arrays.stream(shown)
                                        .mapToObj(
                                                i -> rows.hasTarget(predicted[i]) ? rows.target(predicted[i])[p] : null)
                                        .toList(),
                        "exported",
                                Arrays.stream(shown)
                                        .mapToDouble(i -> exported[i][p])
                                        .toArray(),
                        "refitted",
                                refitted.map(all -> Arrays.stream(shown)
                                                .mapToDouble(i -> all[i][p])
                                                .toArray())
                                        .orElse(new double[0])))
                .toList();
    }
}
