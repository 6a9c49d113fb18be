package org.fitdnn.training;

import org.fitdnn.api.data.Dataset;

/**
 * Samples to score a model on.
 *
 * @param samples what is scored
 * @param fittedShare the {@link FittedRows#shareOf share} of them that the model was fitted on; 0 in a sound test
 */
public record TestPart(Dataset samples, double fittedShare) {}
