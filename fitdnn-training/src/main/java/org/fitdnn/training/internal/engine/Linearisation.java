package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/** The residuals ŷ − y of a small regression, and their exact derivatives in the weights, one sample at a time. */
public final class Linearisation {
    private final FloatWeights weights;
    private final FloatWeights gradient;
    private final Architecture shape;
    private final Pass pass;
    private final Signals signals;
    private final int samples;
    /** For each free weight, its array and its place there. */
    private final int[][] places;

    /** The propagator needs room for one row, and must work on these weights. */
    public Linearisation(FloatWeights weights, Propagator propagator, Dataset data) {
        this.weights = weights;
        shape = weights.shape;
        samples = data.size();
        gradient = new FloatWeights(shape);
        pass = new Pass(weights, propagator, 1, Conditioning.NONE, 0);
        signals = new Signals(shape, samples);
        for (int row = 0; row < samples; row++) {
            data.readInput(row, signals.inputs, row * signals.inputWidth);
            data.readTarget(row, signals.targets, row * signals.outputWidth);
        }
        Weights ones = Weights.zeros(shape);
        ones.matrices().forEach(matrix -> Arrays.fill(matrix.data, 1));
        List<float[]> free = FloatWeights.of(shape, ones).arrays();
        places = IntStream.range(0, free.size())
                .boxed()
                .flatMap(part -> IntStream.range(0, free.get(part).length)
                        .filter(i -> free.get(part)[i] != 0)
                        .mapToObj(i -> new int[] {part, i}))
                .toArray(int[][]::new);
    }

    /** The free weights as a column. */
    public DMatrixRMaj point() {
        return DMatrixRMaj.wrap(places.length, 1, gather(weights));
    }

    public void moveTo(DMatrixRMaj point) {
        List<float[]> arrays = weights.arrays();
        for (int k = 0; k < places.length; k++) {
            arrays.get(places[k][0])[places[k][1]] = (float) point.get(k);
        }
    }

    /** A column with the P residuals of each sample. */
    public DMatrixRMaj residuals() {
        DMatrixRMaj residuals = new DMatrixRMaj(samples * shape.outputs(), 1);
        pass.project(signals, 0, samples);
        for (int row = 0; row < samples; row++) {
            pass.forward(signals, row, 1);
            for (int p = 0, at = row * signals.outputWidth; p < shape.outputs(); p++) {
                residuals.set(row * shape.outputs() + p, signals.outputs[at + p] - signals.targets[at + p]);
            }
        }
        return residuals;
    }

    /** One row for each residual. */
    public DMatrixRMaj jacobian() {
        DMatrixRMaj jacobian = new DMatrixRMaj(samples * shape.outputs(), places.length);
        for (int residual = 0; residual < jacobian.numRows; residual++) {
            int row = residual / shape.outputs();
            int p = residual % shape.outputs();
            pass.project(signals, row, 1);
            pass.forward(signals, row, 1);
            Arrays.fill(signals.outputs, row * signals.outputWidth, (row + 1) * signals.outputWidth, 0);
            signals.outputs[row * signals.outputWidth + p] = 1;
            gradient.arrays().forEach(array -> Arrays.fill(array, 0));
            pass.backward(signals, row, 1, gradient.loops);
            Kernels.products()
                    .multiply(
                            shape.inputs() + 1,
                            1,
                            weights.width,
                            signals.inputs(row).transposed(),
                            signals.projected(row),
                            View.rows(gradient.input, weights.width));
            System.arraycopy(signals.features, row * weights.width, gradient.output, p * weights.width, weights.width);
            gradient.outputBias[p] = 1;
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
