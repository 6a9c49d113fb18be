package org.fitdnn.training.internal.files;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.Scaling;

/**
 * The inverse of {@link Model#foldedSchedule}. A folded offset cancels against a large bias, which leaves no digits in
 * float32. Any scaling gives the same function; the training's also gives the same rounding.
 *
 * @param inputs taken out of W_in
 * @param targets taken out of W_out
 */
record Unfolding(Scaling inputs, Scaling targets) {
    /** A bias of this size costs float32 two digits. */
    private static final double LARGE = 100;

    /** For a file that does not say what was folded: nothing, unless its biases are large. */
    static Unfolding guessed(StoredNetwork network) {
        DMatrixRMaj input = network.parameters().input();
        DMatrixRMaj output = network.parameters().output();
        boolean linear = network.schedule().outputMap() == OutputMap.LINEAR;
        double[] gains = IntStream.range(0, linear ? output.numRows : 0)
                .mapToDouble(p -> NormOps_DDRM.normF(CommonOps_DDRM.extract(output, p, p + 1, 0, output.numCols - 1)))
                .toArray();
        double[] offsets = Arrays.copyOf(biases(output).data, gains.length);
        if (CommonOps_DDRM.elementMaxAbs(biases(input)) < LARGE
                && IntStream.range(0, gains.length)
                        .noneMatch(p -> gains[p] > 0 && Math.abs(offsets[p]) > LARGE * gains[p])) {
            return new Unfolding(Scaling.NONE, Scaling.NONE);
        }
        return new Unfolding(centring(input), new Scaling(offsets, gains));
    }

    /** Spreads under which each column of weights has the norm 1, and the means at which W_in [u; 1] is least. */
    private static Scaling centring(DMatrixRMaj input) {
        DMatrixRMaj weights = CommonOps_DDRM.extract(input, 0, input.numRows, 0, input.numCols - 1);
        double[] spreads = IntStream.range(0, weights.numCols)
                .mapToDouble(m -> NormOps_DDRM.normF(CommonOps_DDRM.extractColumn(weights, m, null)))
                .map(norm -> norm > 0 ? 1 / norm : 1)
                .toArray();
        CommonOps_DDRM.multCols(weights, spreads);
        DMatrixRMaj inverse = new DMatrixRMaj(weights.numCols, weights.numRows);
        CommonOps_DDRM.pinv(weights, inverse);
        DMatrixRMaj centre = CommonOps_DDRM.mult(-1, inverse, biases(input), null);
        CommonOps_DDRM.multRows(spreads, centre);
        return new Scaling(centre.data, spreads);
    }

    private static DMatrixRMaj biases(DMatrixRMaj weights) {
        return CommonOps_DDRM.extractColumn(weights, weights.numCols - 1, null);
    }

    StoredNetwork of(StoredNetwork folded) {
        Parameters weights = folded.parameters().copy();
        DMatrixRMaj input = weights.input();
        DMatrixRMaj output = weights.output();
        double[] means = inputs.means();
        double[] spreads = inputs.spreads();
        if ((!inputs.isNone() && means.length != input.numCols - 1)
                || (!targets.isNone() && targets.means().length != output.numRows)) {
            throw new BadInputException("its folded scaling does not fit its weights; it also opens without that key");
        }
        for (int node = 0; node < input.numRows; node++) {
            for (int m = 0; m < means.length; m++) {
                input.add(node, means.length, input.get(node, m) * means[m]);
                input.set(node, m, input.get(node, m) * spreads[m]);
            }
        }
        if (!targets.isNone()) {
            double[] offsets = targets.means();
            IntStream.range(0, offsets.length).forEach(p -> output.add(p, output.numCols - 1, -offsets[p]));
            CommonOps_DDRM.multRows(
                    Arrays.stream(targets.spreads())
                            .map(spread -> spread == 0 ? 0 : 1 / spread)
                            .toArray(),
                    output);
        }
        return new StoredNetwork(folded.schedule(), folded.specs(), weights);
    }
}
