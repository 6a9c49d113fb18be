package org.fitdnn.datasets.internal.samples;

import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ForwardingDataset;

/** A data set with what its reader decided. */
public final class Noted extends ForwardingDataset {
    private final List<String> added;

    private Noted(Dataset samples, List<String> added) {
        super(samples);
        this.added = added;
    }

    public static Dataset of(Dataset samples, List<String> notes) {
        return notes.isEmpty() ? samples : new Noted(samples, List.copyOf(notes));
    }

    /** The notes go with the training part. */
    public static Data of(Data data, List<String> notes) {
        return new Data(of(data.train(), notes), data.test(), data.task());
    }

    @Override
    protected Dataset over(Dataset other) {
        return new Noted(other, added);
    }

    @Override
    public List<String> notes() {
        return Stream.concat(super.notes().stream(), added.stream()).toList();
    }
}
