package org.fitdnn.api.network;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;

/**
 * The four weight arrays of a network, or a gradient with respect to them. The matrices are shared, not copied.
 *
 * @param input W_in, N × (M + 1), bias last
 * @param modulations for each layer after the first, D × N: the value of M_d in each slot, 0 where no link exists
 * @param biases (L − 1) × N: the value of b in each slot after the first layer
 * @param output W_out, P × (N + 1), bias last
 * @deprecated Use {@link org.fitdnn.api.schedule.Parameters}.
 */
@Deprecated
public record Weights(DMatrixRMaj input, List<DMatrixRMaj> modulations, DMatrixRMaj biases, DMatrixRMaj output) {
    public Weights {
        modulations = List.copyOf(modulations);
    }

    public static Weights zeros(Architecture shape) {
        return new Weights(
                new DMatrixRMaj(shape.nodes(), shape.inputs() + 1),
                Stream.generate(() -> new DMatrixRMaj(shape.loops(), shape.nodes()))
                        .limit(shape.layers() - 1L)
                        .toList(),
                new DMatrixRMaj(shape.layers() - 1, shape.nodes()),
                new DMatrixRMaj(shape.outputs(), shape.nodes() + 1));
    }

    public Weights copy() {
        return new Weights(
                input.copy(), modulations.stream().map(DMatrixRMaj::copy).toList(), biases.copy(), output.copy());
    }

    /** All matrices, in the order of the components. */
    public List<DMatrixRMaj> matrices() {
        return Stream.of(List.of(input), modulations, List.of(biases, output))
                .flatMap(List::stream)
                .toList();
    }

    /** All entries, matrix by matrix and row by row. */
    public double[] flatten() {
        return matrices().stream()
                .flatMapToDouble(matrix -> Arrays.stream(matrix.data, 0, matrix.getNumElements()))
                .toArray();
    }
}
