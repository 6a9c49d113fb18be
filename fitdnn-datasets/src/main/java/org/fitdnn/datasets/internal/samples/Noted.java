package org.fitdnn.datasets.internal.samples;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ForwardingDataset;

/** A data set with what its reader decided and found out. */
public final class Noted extends ForwardingDataset {
    private final List<String> added;
    private final OptionalDouble timeStep;

    private Noted(Dataset samples, List<String> added, OptionalDouble timeStep) {
        super(samples);
        this.added = added;
        this.timeStep = timeStep;
    }

    public static Dataset of(Dataset samples, List<String> notes, OptionalDouble timeStep) {
        return notes.isEmpty() && timeStep.isEmpty() ? samples : new Noted(samples, List.copyOf(notes), timeStep);
    }

    /** The notes go with the training part. */
    public static Data of(Data data, List<String> notes) {
        return new Data(of(data.train(), notes, data.train().timeStep()), data.test(), data.task());
    }

    @Override
    protected Dataset over(Dataset other) {
        return new Noted(other, added, timeStep);
    }

    @Override
    public OptionalDouble timeStep() {
        return timeStep;
    }

    @Override
    public List<String> notes() {
        return Stream.concat(super.notes().stream(), added.stream()).toList();
    }
}
