package org.fitdnn.training;

import java.util.Optional;
import org.fitdnn.api.data.Dataset;

/**
 * The parts of the data as one run uses them.
 *
 * @param train what the weights are fitted to
 * @param validation what settings and early stopping may be judged by
 * @param test what is only ever reported
 */
public record Split(Dataset train, Optional<Dataset> validation, Optional<Dataset> test) {}
