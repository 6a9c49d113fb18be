package org.fitdnn.api.solver;

import java.util.List;

/**
 * The gradient of a loss at the end of a network, with one entry for each period.
 *
 * @param outputs ŷ − y
 * @param readouts the gradient in the read-out, W_outᵀ (ŷ − y)
 */
public record Errors(List<double[]> outputs, List<double[]> readouts) {
    public Errors {
        outputs = List.copyOf(outputs);
        readouts = List.copyOf(readouts);
    }
}
