package org.fitdnn.api.data;

import java.util.Optional;

/**
 * What a task or a file holds. Both parts have the same schema.
 *
 * @param train the training samples, or all samples if the source makes no split
 * @param test the test samples, if the source sets some apart
 * @param task the task that it was loaded as, by which a preset knows it; otherwise {@link Task#OWN_DATA}
 */
public record Data(Dataset train, Optional<Dataset> test, String task) {
    public Data(Dataset train, Optional<Dataset> test) {
        this(train, test, Task.OWN_DATA);
    }

    public static Data of(Dataset samples) {
        return new Data(samples, Optional.empty());
    }

    public static Data of(Dataset train, Dataset test) {
        return new Data(train, Optional.of(test));
    }
}
