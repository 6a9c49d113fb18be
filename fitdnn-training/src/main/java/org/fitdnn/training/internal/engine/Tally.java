package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.internal.pieces.Episodes;

/** Gathers the outputs that count into a {@link Score}. Each piece has sums of its own, so the threads change no digit. */
final class Tally implements NetworkPass.Visitor {
    private final Model model;
    private final OutputLayer outputLayer;
    private final Dataset raw;
    private final Feed feed;
    private final Episodes episodes;
    private final boolean classes;

    /** For each piece, the place of its next output. */
    private final int[] next;

    private final double[] losses;
    private final int[] targetRows;
    private final int[] labels;
    private final int[] predictions;

    /** For each piece of a series of numbers, the squared errors of each output. */
    private final double[][] squares;

    /** The data is in the user's units. */
    Tally(Model model, FloatWeights weights, Dataset raw, Feed feed) {
        this.model = model;
        this.raw = raw;
        this.feed = feed;
        episodes = feed.episodes;
        outputLayer = new OutputLayer(weights);
        classes = model.schema().goal() == Goal.CLASSIFICATION;
        next = feed.firstOutputs();
        int count = next[feed.size()];
        if (count == 0 && raw.size() > 0) {
            throw new BadInputException("the series has " + episodes.longest() + " steps, and the washout of "
                    + episodes.washout() + " leaves none to score; lower --washout, or give a longer series");
        }
        losses = new double[count];
        targetRows = new int[count];
        labels = new int[classes || !episodes.carries() ? count : 0];
        predictions = new int[labels.length];
        squares = new double[labels.length == count ? 0 : feed.size()]
                [model.schema().outputs()];
    }

    @Override
    public void visit(int place, int step, PassRows rows, int row) {
        if (!rows.counts[row]) {
            return;
        }
        int index = next[place]++;
        int sample = episodes.targetRow(feed.pieces.get(place), step);
        targetRows[index] = sample;
        if (classes) {
            labels[index] = raw.label(sample);
            predictions[index] = OutputLayer.likeliest(rows, row);
            losses[index] = outputLayer.loss(rows, row);
        } else if (squares.length == 0 && model.targetScaling().isNone()) {
            losses[index] = 2 * outputLayer.loss(rows, row) / model.schema().outputs();
        } else {
            double[] errors = OutputLayer.inTargetUnits(model, rows, row);
            double[] target = raw.target(sample);
            Arrays.setAll(errors, p -> Math.pow(errors[p] - target[p], 2));
            losses[index] = Arrays.stream(errors).sum() / errors.length;
            if (squares.length > 0) {
                Arrays.setAll(squares[place], p -> squares[place][p] + errors[p]);
            }
        }
        if (!Double.isFinite(losses[index])) {
            throw notFinite(raw, sample);
        }
    }

    Score score() {
        if (squares.length == 0) {
            return classes && episodes.isSeries() && !episodes.pools()
                    ? Score.ofSymbols(model.schema(), losses, labels, predictions)
                    : new Score(model.schema(), losses, labels, predictions);
        }
        double[] spreads = Scaling.fit(losses.length, index -> raw.target(targetRows[index]))
                .spreads();
        Function<IntToDoubleFunction, double[]> normalised = meanSquare -> IntStream.range(0, spreads.length)
                .mapToDouble(p -> spreads[p] > 0 ? meanSquare.applyAsDouble(p) / (spreads[p] * spreads[p]) : Double.NaN)
                .toArray();
        int horizon = Feed.horizon(model.schema(), model.settings());
        return Score.ofSeries(
                model.schema(),
                losses,
                normalised.apply(
                        p -> Arrays.stream(squares).mapToDouble(own -> own[p]).sum() / losses.length),
                horizon == 0 || episodes.pools() ? new double[0] : normalised.apply(p -> lastValueError(p, horizon)));
    }

    /** The mean squared error of answering with the value that an output has now. That is an input, or else an earlier target. */
    private double lastValueError(int output, int horizon) {
        Schema schema = model.schema();
        int input = schema.outputNames().isEmpty()
                ? -1
                : schema.featureNames().indexOf(schema.outputNames().get(output));
        return feed.pieces.stream()
                .flatMapToInt(piece -> episodes.scored(piece)
                        .filter(step ->
                                input >= 0 || (step >= horizon && raw.hasTarget(episodes.row(piece, step - horizon))))
                        .map(step -> episodes.row(piece, step)))
                .mapToDouble(row -> raw.target(row)[output]
                        - (input >= 0 ? raw.input(row)[input] : raw.target(row - horizon)[output]))
                .map(error -> error * error)
                .average()
                .orElse(Double.NaN);
    }

    static NumericalException notFinite(Dataset data, int sample) {
        return new NumericalException(
                "the output for sample " + data.name(sample)
                        + " is not a finite number. If this is a training, try a lower --rate; otherwise simulate that input to see where x leaves its range");
    }
}
