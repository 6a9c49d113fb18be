package org.fitdnn.api.solver;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Weights;

/**
 * The gradient of a loss with respect to the signals that drive the neuron.
 *
 * @param drive 1 × N, for J
 * @param modulations D × N for each layer after the first
 * @param biases (L − 1) × N
 * @deprecated Use {@link ScheduleSensitivity}.
 */
@Deprecated
public record Sensitivity(DMatrixRMaj drive, List<DMatrixRMaj> modulations, DMatrixRMaj biases) {
    public Sensitivity {
        modulations = List.copyOf(modulations);
    }

    public static Sensitivity zeros(Architecture shape) {
        Weights zeros = Weights.zeros(shape);
        return new Sensitivity(new DMatrixRMaj(1, shape.nodes()), zeros.modulations(), zeros.biases());
    }
}
