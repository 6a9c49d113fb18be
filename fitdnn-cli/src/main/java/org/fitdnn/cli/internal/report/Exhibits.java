package org.fitdnn.cli.internal.report;

import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Model;
import org.fitdnn.training.Score;

/** What a model does on its test data: its confusion and worst mistakes, its denoised images, or its fit. */
public final class Exhibits {
    private static final int EXAMPLES = 12;
    private static final int MOST_POINTS = 1000;
    private static final int MOST_CLASSES = 100;

    private Exhibits() {}

    static Map<String, Object> of(Fitdnn fitdnn, Model model, Dataset all, Score score) {
        Schema schema = model.schema();
        Map<String, Object> json = Output.record("image", schema.image());
        if (model.schedule().carry() && !model.stepping().pools()) {
            json.put("series", SeriesExhibit.of(fitdnn, model, all));
            SeriesExhibit.freeRuns(model, all, score).ifPresent(runs -> json.put("freeRuns", runs));
            return json;
        }
        // A sequence that has one output is shown by its first row.
        boolean sequences = model.schedule().carry() && all.sequenceStarts().length > 0;
        Dataset samples = sequences ? all.subset(all.sequenceStarts()) : all;
        if (schema.goal() == Goal.CLASSIFICATION) {
            json.put("classes", schema.outputNames());
            if (schema.outputs() <= MOST_CLASSES) {
                json.put("confusion", score.confusion());
            }
            json.put(
                    "mistakes",
                    Arrays.stream(score.worst(EXAMPLES))
                            .mapToObj(sample -> Output.record(
                                    "name",
                                    sequences ? all.sequenceName(sample) : samples.name(sample),
                                    "label",
                                    samples.label(sample),
                                    "prediction",
                                    score.prediction(sample),
                                    "pixels",
                                    schema.image() == null ? "" : pixels(samples.input(sample))))
                            .toList());
            return json;
        }
        Dataset shown = sequences
                ? samples
                : evenlySpaced(samples, schema.goal() == Goal.RECONSTRUCTION ? EXAMPLES : MOST_POINTS);
        int count = Math.min(MOST_POINTS, shown.size());
        double[][] outputs = fitdnn.predict(model, sequences ? all : shown);
        if (schema.goal() == Goal.RECONSTRUCTION) {
            json.put(
                    "denoised",
                    IntStream.range(0, count)
                            .mapToObj(i -> List.of(pixels(shown.target(i)), pixels(shown.input(i)), pixels(outputs[i])))
                            .toList());
        } else {
            json.put("oneInput", schema.features() == 1 && !sequences);
            json.put(
                    "fit",
                    IntStream.range(0, count)
                            .mapToObj(i -> new float[] {
                                (float) shown.input(i)[0], (float) shown.target(i)[0], (float) outputs[i][0]
                            })
                            .toList());
        }
        return json;
    }

    /** For each setting of a study, the exhibits of its first seed. */
    public static List<Map<String, Object>> ofTrials(
            Fitdnn fitdnn, TrialRunner runner, Study study, StudyFolder folder) {
        List<Map<String, Object>> all = new ArrayList<>();
        Set<String> titles = new HashSet<>();
        for (Trial trial : study.trials()) {
            String title = trial.point().entrySet().stream()
                    .filter(setting -> !setting.getKey().equals("seed"))
                    .map(Object::toString)
                    .collect(Collectors.joining(", "));
            if (Files.exists(folder.modelFile(trial)) && titles.add(title)) {
                Model model = fitdnn.open(folder.modelFile(trial));
                runner.data(trial.settings())
                        .test()
                        .ifPresent(test -> all.add(Output.record(
                                "title", title, "exhibits", of(fitdnn, model, test, fitdnn.evaluate(model, test)))));
            }
        }
        return all;
    }

    /** About so many samples; of a series, its first steps, up to the end of a sequence if they are pooled. */
    static Dataset some(Dataset samples, Model model, int most) {
        int[] starts = samples.sequenceStarts();
        if (starts.length == 0) {
            return evenlySpaced(samples, most);
        }
        int end = model.stepping().pools()
                ? (starts.length > most ? starts[most] : samples.size())
                : Math.min(samples.size(), model.stepping().washout() + most);
        return samples.steps(IntStream.range(0, end));
    }

    /** At most so many samples, from all over a data set that may be sorted. */
    private static Dataset evenlySpaced(Dataset samples, int most) {
        int count = Math.min(most, samples.size());
        return samples.subset(IntStream.range(0, count)
                .map(i -> (int) ((long) i * samples.size() / count))
                .toArray());
    }

    private static String pixels(double[] values) {
        byte[] bytes = new byte[values.length];
        for (int i = 0; i < values.length; i++) {
            bytes[i] = (byte) Math.round(255 * Math.max(0, Math.min(1, values[i])));
        }
        return Base64.getEncoder().encodeToString(bytes);
    }
}
