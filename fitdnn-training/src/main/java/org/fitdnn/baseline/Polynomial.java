package org.fitdnn.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Affine;
import org.fitdnn.baseline.Windowed.Output;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.internal.fit.TunedRidge;
import org.fitdnn.training.internal.fit.TunedRidge.Examples;

/**
 * A polynomial of the inputs of the last steps, fitted by ridge regression. Of degree 1 it is a linear filter. Of higher degree,
 * engineers know it as a Volterra series, and forecasters as the next-generation reservoir. For a whole sequence it takes the
 * mean of each term.
 */
final class Polynomial {
    /** With more values in a window, the closed form is too slow. */
    static final int MOST_VALUES = 400;

    /** The terms are chosen on at most so many outputs, and fitted on so many. */
    private static final int MOST_CHOOSING = 20_000;

    private static final int MOST_FITTED = 40_000;

    private final Model model;
    private final int steps;
    private final Scaling inputs;
    private final Terms terms;
    private final Scaling targets;

    /** Gives each term the same variance, so that the penalty treats all alike. */
    private final Scaling termScaling;

    private final DMatrixRMaj weights;

    /** The model only says which outputs count. With no more than the linear terms, there is nothing to choose. */
    Polynomial(Model model, Dataset train, int steps, boolean linear) {
        this.model = model;
        this.steps = steps;
        Windowed all = Windowed.of(model, train);
        if (all.outputs().size() < 2) {
            throw new BadInputException("the training part is too small to fit a rival on");
        }
        inputs = Scaling.fit(train.size(), all.data()::input);
        targets = model.schema().goal() == Goal.CLASSIFICATION
                ? Scaling.NONE
                : Scaling.fit(all.outputs().size(), all::target);
        Terms values = Terms.linear(steps * model.schema().features());
        terms = linear ? values : chosen(values, all.some(MOST_CHOOSING));
        Windowed used = all.some(MOST_FITTED);
        termScaling = Scaling.fit(
                used.outputs().size(),
                i -> features(terms, used.data(), used.outputs().get(i)));
        weights = TunedRidge.fit(
                terms.size(),
                model.schema(),
                examples(terms, termScaling, used, false),
                examples(terms, termScaling, used, true));
    }

    /** As many as the washout leaves time for, and at least so many, as far as the closed form allows. */
    static int stepsFor(Model model, int wanted) {
        return model.takesSteps()
                ? Math.max(1, Math.min(wanted, MOST_VALUES / model.schema().features()))
                : 1;
    }

    /** Products are offered first among the values that a linear filter needs most, and then among the latest. */
    private Terms chosen(Terms values, Windowed train) {
        List<Integer> ranked = IntStream.concat(Arrays.stream(select(values, train)), IntStream.range(0, values.size()))
                .distinct()
                .boxed()
                .toList();
        Terms offered = Terms.offered(ranked, model.schema().features());
        return offered.only(select(offered, train));
    }

    private int[] select(Terms offered, Windowed train) {
        return ForwardSelection.choose(
                offered.size(),
                model.schema().outputs(),
                examples(offered, Scaling.NONE, train, false),
                examples(offered, Scaling.NONE, train, true));
    }

    private Examples examples(Terms some, Scaling scaling, Windowed train, boolean held) {
        Windowed part = train.part(held, model.takesSteps() && !model.stepping().pools());
        return use -> part.outputs()
                .forEach(output -> use.accept(
                        scaling.apply(features(some, part.data(), output)),
                        targets.apply(part.data().target(output.row()))));
    }

    /** Before its start, a sequence is taken to have had its first input. */
    private double[] features(Terms some, Dataset data, Output output) {
        return Scaling.fit(
                        output.row() - output.from() + 1,
                        i -> some.of(window(back -> data.input(Math.max(output.start(), output.from() + i - back)))))
                .means();
    }

    private double[] window(IntFunction<double[]> past) {
        int width = model.schema().features();
        double[] values = new double[steps * width];
        for (int back = 0; back < steps; back++) {
            System.arraycopy(inputs.apply(past.apply(back)), 0, values, back * width, width);
        }
        return values;
    }

    private double[] answer(double[] features) {
        return targets.undo(Affine.apply(weights, termScaling.apply(features)));
    }

    Score score(Dataset samples) {
        Windowed scored = Windowed.of(model, samples);
        return scored.score(model, output -> answer(features(terms, scored.data(), output)));
    }

    Terms terms() {
        return terms;
    }

    /** For a model whose outputs are its inputs of so many steps later. */
    Predictor forecaster(int horizon) {
        Schema schema = model.schema();
        int[] sources = IntStream.range(0, schema.features())
                .map(m -> schema.featureNames().isEmpty()
                        ? m
                        : schema.outputNames().indexOf(schema.featureNames().get(m)))
                .toArray();
        List<double[]> fed = new ArrayList<>();
        List<double[]> given = new ArrayList<>();
        return new Predictor() {
            @Override
            public double[][] next(double[][] rows) {
                return Stream.of(rows).map(this::next).toArray(double[][]::new);
            }

            @Override
            public double[] next(double[] row) {
                fed.add(row);
                given.add(answer(terms.of(window(back -> fed.get(Math.max(0, fed.size() - 1 - back))))));
                return given.get(given.size() - 1);
            }

            @Override
            public double[][] forecast(int count) {
                return Stream.generate(() -> next(Arrays.stream(sources)
                                .mapToDouble(p -> given.get(given.size() - horizon)[p])
                                .toArray()))
                        .limit(count)
                        .toArray(double[][]::new);
            }

            @Override
            public void reset() {
                fed.clear();
                given.clear();
            }
        };
    }
}
