package org.fitdnn.baseline;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;

/** The linear model of inputs that are too many for a {@link Polynomial}'s closed form, such as pictures. It is trained by descent. */
final class WideLinear {
    private static final int UPDATES = 1000;
    private static final int BATCH = 64;

    private WideLinear() {}

    static boolean suits(Model model) {
        return model.schema().features() > Polynomial.MOST_VALUES;
    }

    static Score score(Fitdnn fitdnn, Model model, Dataset train, Dataset samples) {
        Dataset fitted = independent(Windowed.of(model, train));
        Schema schema = fitted.schema();
        // One layer of linear neurons in the map limit is a linear map, and for classes a logistic regression.
        Settings settings = Settings.of(Map.of(
                        "neuron",
                        "expr:a",
                        "solver",
                        "map",
                        "layers",
                        1,
                        "input-map",
                        "identity",
                        "augment",
                        "none",
                        "decay",
                        0,
                        "score-test",
                        false,
                        "test-share",
                        0))
                .with(Options.NODES, Math.max(16, Math.min(schema.outputs(), 128)))
                .with(Options.BATCH_SIZE, BATCH)
                .with(Options.RATE, schema.image() == null ? 0.02 : 0.003)
                .with(Options.EPOCHS, (int) Math.max(2, Math.min(200, (long) UPDATES * BATCH / fitted.size())))
                .with(Options.THREADS, model.settings().get(Options.THREADS));
        Windowed scored = Windowed.of(model, samples);
        Iterator<double[]> answers = List.of(
                        fitdnn.predict(fitdnn.train(settings, Data.of(fitted)).model(), independent(scored)))
                .iterator();
        return scored.score(model, output -> answers.next());
    }

    /** Of a series, each scored step, or the mean of each sequence. */
    private static Dataset independent(Windowed scored) {
        Dataset data = scored.data();
        if (data.sequenceStarts().length == 0) {
            return data;
        }
        return Dataset.of(
                data.schema(),
                scored.outputs().stream()
                        .map(output -> Scaling.fit(output.row() - output.from() + 1, i -> data.input(output.from() + i))
                                .means())
                        .toArray(double[][]::new),
                IntStream.range(0, scored.outputs().size())
                        .mapToObj(scored::target)
                        .toArray(double[][]::new));
    }
}
