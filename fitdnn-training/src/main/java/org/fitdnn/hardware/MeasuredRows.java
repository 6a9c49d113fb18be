package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Score;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Piece;
import org.fitdnn.training.internal.setup.LabChoice;

/** The nodes that a bench gave for a playback's rows, and the outputs that follow from them. */
final class MeasuredRows {
    private final Playback playback;
    private final Model model;
    private final Dataset rows;
    private final Episodes episodes;
    private final DoubleUnaryOperator measured;
    private final int[] places;

    /** For each output, its row, and the x that the read-out is applied to. */
    final int[] outputRows;

    final List<double[]> readouts = new ArrayList<>();

    /** The outputs that count: those with a target, after the washout. */
    final int[] scored;

    /** The function gives the device's output at the end of a slot. */
    MeasuredRows(Playback playback, DoubleUnaryOperator measured) {
        this.playback = playback;
        this.measured = measured;
        model = playback.model();
        rows = playback.rows();
        episodes = Feed.episodesOf(rows, model);
        places = model.schedule().readoutPlaces();
        OperatingPoint point = LabChoice.pointOf(model);
        IntStream.Builder ofOutputs = IntStream.builder();
        IntStream.Builder counted = IntStream.builder();
        for (Piece piece : episodes.wholes()) {
            double[] pooled = new double[places.length];
            for (int step = 0; step < piece.length(); step++) {
                double[] x =
                        Arrays.stream(nodes(piece, step)).map(point::signal).toArray();
                double share = piece.share(step);
                Arrays.setAll(pooled, node -> pooled[node] + share * x[node]);
                if (!episodes.pools() || step == piece.length() - 1) {
                    if (episodes.counts(piece, step)) {
                        counted.add(readouts.size());
                    }
                    ofOutputs.add(episodes.targetRow(piece, step));
                    readouts.add(episodes.pools() ? pooled : x);
                }
            }
        }
        outputRows = ofOutputs.build().toArray();
        scored = counted.build().toArray();
    }

    private double[] nodes(Piece piece, int step) {
        int first = playback.firstSlot(episodes.row(piece, step))
                + (episodes.isSeries() ? 0 : step * model.schedule().period());
        return Arrays.stream(places)
                .mapToDouble(place -> measured.applyAsDouble(first + place))
                .toArray();
    }

    Stream<double[]> nodes() {
        return episodes.wholes().stream()
                .flatMap(piece -> IntStream.range(0, piece.length()).mapToObj(step -> nodes(piece, step)));
    }

    List<double[]> scoredNodes() {
        return Arrays.stream(scored).mapToObj(readouts::get).toList();
    }

    /** In the network's units. */
    List<double[]> scaledTargets() {
        return Arrays.stream(scored)
                .mapToObj(output -> episodes.data().target(outputRows[output]))
                .toList();
    }

    double[][] predictions(Model reading) {
        return readouts.stream()
                .map(x -> model.targetScaling().undo(reading.scheduled().output(x)))
                .toArray(double[][]::new);
    }

    /** The function gives W_out [x; 1] for each output that is scored. */
    double[][] predictions(Model reading, IntFunction<double[]> heldOut) {
        double[][] predictions = predictions(reading);
        for (int i = 0; i < scored.length; i++) {
            predictions[scored[i]] =
                    model.targetScaling().undo(model.schedule().outputMap().apply(heldOut.apply(i)));
        }
        return predictions;
    }

    /** Of those outputs that count, the chosen ones. */
    Optional<Score> score(double[][] predictions, IntPredicate chosen) {
        int[] scored = IntStream.range(0, this.scored.length)
                .filter(chosen)
                .map(i -> this.scored[i])
                .toArray();
        if (scored.length == 0) {
            return Optional.empty();
        }
        Schema schema = model.schema();
        if (schema.goal() == Goal.CLASSIFICATION) {
            int[] labels = Arrays.stream(scored)
                    .map(output -> rows.label(outputRows[output]))
                    .toArray();
            return Optional.of(new Score(
                    schema,
                    IntStream.range(0, scored.length)
                            .mapToDouble(i -> -Math.log(predictions[scored[i]][labels[i]]))
                            .toArray(),
                    labels,
                    Arrays.stream(scored)
                            .map(output -> schema.outputNames().indexOf(model.className(predictions[output])))
                            .toArray()));
        }
        double[] spreads = Scaling.fit(scored.length, i -> rows.target(outputRows[scored[i]]))
                .spreads();
        double[] losses = new double[scored.length];
        double[] nmses = new double[spreads.length];
        for (int i = 0; i < scored.length; i++) {
            double[] target = rows.target(outputRows[scored[i]]);
            for (int p = 0; p < target.length; p++) {
                double square = Math.pow(predictions[scored[i]][p] - target[p], 2);
                losses[i] += square / target.length;
                nmses[p] += spreads[p] > 0 ? square / (spreads[p] * spreads[p] * scored.length) : Double.NaN;
            }
        }
        return Optional.of(Score.ofSeries(schema, losses, nmses, new double[0]));
    }
}
