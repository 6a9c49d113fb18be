package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.internal.math.NormalEquations;
import org.fitdnn.training.internal.pieces.Episodes;

/** The residuals y − ŷ of a small regression, and their exact derivatives in the weights, one sample at a time. */
public final class Linearisation implements LeastSquares.Problem {
    private final FloatWeights weights;
    private final FloatWeights gradient;
    private final Schedule shape;
    private final NetworkPass pass;
    private final PassRows signals;
    private final Feed feed;
    /** For each free weight, its array and its place there. */
    private final int[][] places;

    /** The propagator needs room for one row, and must work on these weights. */
    public Linearisation(FloatWeights weights, Propagator propagator, Episodes samples) {
        this.weights = weights;
        shape = weights.schedule;
        feed = Feed.plain(samples, samples.wholes(), Feed.FIRST_IN_REFITS);
        gradient = new FloatWeights(shape);
        pass = new NetworkPass(weights, propagator, 1, 1, Conditioning.NONE, 0);
        signals = pass.newRows();
        Parameters ones = Parameters.zeros(shape);
        ones.blocks().forEach(matrix -> Arrays.fill(matrix.data, 1));
        List<float[]> free = FloatWeights.of(shape, ones).arrays();
        places = IntStream.range(0, free.size())
                .boxed()
                .flatMap(part -> IntStream.range(0, free.get(part).length)
                        .filter(i -> free.get(part)[i] != 0)
                        .mapToObj(i -> new int[] {part, i}))
                .toArray(int[][]::new);
    }

    /** The free weights. */
    public double[] point() {
        return gather(weights);
    }

    /** Their bounds. */
    public List<LeastSquares.Prior> priors(SignalLimits limits) {
        return Arrays.stream(places)
                .map(place -> switch (place[0]) {
                    case FloatWeights.MODULATIONS ->
                        new LeastSquares.Prior(
                                0, Double.POSITIVE_INFINITY, (float) limits.leastGain(), (float) limits.mostGain());
                    case FloatWeights.BIASES ->
                        new LeastSquares.Prior(
                                0, Double.POSITIVE_INFINITY, (float) -limits.bias(), (float) limits.bias());
                    default -> new LeastSquares.Prior(0, Double.POSITIVE_INFINITY);
                })
                .toList();
    }

    public void moveTo(double[] point) {
        List<float[]> arrays = weights.arrays();
        for (int k = 0; k < places.length; k++) {
            arrays.get(places[k][0])[places[k][1]] = (float) point[k];
        }
    }

    @Override
    public int size() {
        return feed.size() * shape.outputs();
    }

    @Override
    public double squares(double[] point) {
        moveTo(point);
        return LeastSquares.sumOfSquares(residuals());
    }

    @Override
    public NormalEquations linearise(double[] point) {
        moveTo(point);
        return NormalEquations.of(point.length, List.of(jacobian()), residuals());
    }

    private double[] residuals() {
        double[] residuals = new double[size()];
        for (int sample = 0; sample < feed.size(); sample++) {
            pass.run(feed, sample, 1, 1, false, signals, 0, null);
            pass.takeErrors(signals, 0, -1);
            for (int p = 0; p < shape.outputs(); p++) {
                residuals[sample * shape.outputs() + p] = signals.errors[p];
            }
        }
        return residuals;
    }

    /** One row for each residual. */
    private DMatrixRMaj jacobian() {
        DMatrixRMaj jacobian = new DMatrixRMaj(size(), places.length);
        for (int residual = 0; residual < jacobian.numRows; residual++) {

            int p = residual % shape.outputs();
            pass.run(feed, residual / shape.outputs(), 1, 1, false, signals, 0, null);
            Arrays.fill(signals.errors, 0);
            signals.errors[p] = 1;
            gradient.arrays().forEach(array -> Arrays.fill(array, 0));
            pass.backward(signals, 0, gradient.loops);
            InputLayer.addGradient(signals, 0, 1, 0, shape.inputs() + 1, gradient);
            OutputLayer.addGradient(signals, 0, 1, p, 1, gradient);
            OutputLayer.addBiasGradient(signals, 0, 1, p, 1, gradient);
            System.arraycopy(gather(gradient), 0, jacobian.data, residual * places.length, places.length);
        }
        return jacobian;
    }

    private double[] gather(FloatWeights from) {
        List<float[]> arrays = from.arrays();
        return Arrays.stream(places)
                .mapToDouble(place -> arrays.get(place[0])[place[1]])
                .toArray();
    }
}
