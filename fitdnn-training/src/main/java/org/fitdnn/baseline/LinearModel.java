package org.fitdnn.baseline;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Affine;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.fit.Ridge;

/** The simplest rival of a network: a linear map of its inputs, which for a series are those of the last steps. */
final class LinearModel {
    private static final int MOST_STEPS = 30;

    /** Up to so many inputs, least squares are solved in closed form. */
    private static final int MOST_EXACT_INPUTS = 400;

    private static final int UPDATES = 1000;
    private static final int BATCH = 64;

    private final Model model;
    private final int steps;

    LinearModel(Model model) {
        this.model = model;
        steps = model.schedule().carry() && !model.stepping().pools()
                ? Math.max(
                        1,
                        Math.min(MOST_STEPS, MOST_EXACT_INPUTS / model.schema().features()))
                : 1;
    }

    int steps() {
        return steps;
    }

    /** The accuracy, or the mean squared error in the targets' units. */
    double score(Fitdnn fitdnn, Dataset train, Dataset scored) {
        Dataset fitted = view(train);
        Dataset held = view(scored);
        Schema schema = fitted.schema();
        if (schema.goal() == Goal.REGRESSION && schema.features() <= MOST_EXACT_INPUTS) {
            return leastSquares(fitted, held);
        }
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
        return fitdnn.evaluate(fitdnn.train(settings, Data.of(fitted)).model(), held)
                .value();
    }

    private static double leastSquares(Dataset train, Dataset held) {
        Scaling scaling = Scaling.fit(train.size(), train::input);
        Ridge ridge = new Ridge(train.schema().features(), train.schema().outputs());
        IntStream.range(0, train.size())
                .forEach(sample -> ridge.add(scaling.apply(train.input(sample)), train.target(sample)));
        DMatrixRMaj weights = ridge.solve(1e-9);
        return IntStream.range(0, held.size())
                .mapToDouble(sample -> {
                    double[] output = Affine.apply(weights, scaling.apply(held.input(sample)));
                    double[] target = held.target(sample);
                    return IntStream.range(0, output.length)
                            .mapToDouble(p -> Math.pow(output[p] - target[p], 2))
                            .average()
                            .orElseThrow();
                })
                .average()
                .orElseThrow();
    }

    /** Independent samples: for a series its scored steps with their past, or the mean of each sequence. */
    private Dataset view(Dataset data) {
        int[] starts = data.sequenceStarts();
        if (starts.length == 0) {
            return data;
        }
        Schema own = data.schema();
        List<double[]> inputs = new ArrayList<>();
        List<double[]> targets = new ArrayList<>();
        for (int i = 0; i < starts.length; i++) {
            int end = i + 1 < starts.length ? starts[i + 1] : data.size();
            if (model.stepping().pools()) {
                int start = starts[i];
                inputs.add(Scaling.fit(end - start, step -> data.input(start + step))
                        .means());
                targets.add(data.target(end - 1));
            }
            for (int row = starts[i] + model.stepping().washout();
                    !model.stepping().pools() && row < end;
                    row++) {
                double[] past = new double[steps * own.features()];
                for (int back = 0; back < steps; back++) {
                    System.arraycopy(
                            data.input(Math.max(starts[i], row - back)),
                            0,
                            past,
                            back * own.features(),
                            own.features());
                }
                inputs.add(past);
                targets.add(data.target(row));
            }
        }
        return Dataset.of(
                new Schema(steps * own.features(), List.of(), null, own.goal(), own.outputs(), own.outputNames(), ""),
                inputs.toArray(double[][]::new),
                targets.toArray(double[][]::new));
    }
}
