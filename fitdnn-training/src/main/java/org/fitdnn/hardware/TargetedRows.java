package org.fitdnn.hardware;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Every row of a file, with the targets that it has. Read for training, a file loses rows: a forecast's last have no target. */
final class TargetedRows implements Dataset {
    private static final Logger LOG = LoggerFactory.getLogger(TargetedRows.class);

    private final Dataset inputs;
    private final Dataset labelled;

    /** For each row, its place among the labelled ones, or −1. */
    private final int[] places;

    private TargetedRows(Dataset inputs, Dataset labelled) {
        this.inputs = inputs;
        this.labelled = labelled;
        Map<String, Integer> byName = new HashMap<>();
        IntStream.range(0, labelled.size()).forEach(place -> byName.put(labelled.name(place), place));
        places = IntStream.range(0, inputs.size())
                .map(row -> {
                    int place = byName.getOrDefault(inputs.name(row), -1);
                    return place >= 0
                                    && labelled.hasTarget(place)
                                    && Arrays.equals(inputs.input(row), labelled.input(place))
                            ? place
                            : -1;
                })
                .toArray();
    }

    static Dataset read(Fitdnn fitdnn, Model model, Path file) {
        Dataset inputs = fitdnn.exactInputs(model, file);
        try {
            Dataset labelled = fitdnn.load(model, Settings.defaults().with(DataOptions.DATA, file.toString()))
                    .train()
                    .encoded(model.schema().encoding());
            return labelled.schema().goal() == Goal.NONE ? inputs : new TargetedRows(inputs, labelled);
        } catch (BadInputException e) {
            LOG.info("The rows are played without targets, since {}", e.getMessage());
            return inputs;
        }
    }

    @Override
    public Schema schema() {
        return labelled.schema();
    }

    @Override
    public int size() {
        return inputs.size();
    }

    @Override
    public double[] input(int sample) {
        return inputs.input(sample);
    }

    @Override
    public double[] target(int sample) {
        return hasTarget(sample) ? labelled.target(places[sample]) : new double[schema().outputs()];
    }

    @Override
    public boolean hasTarget(int sample) {
        return places[sample] >= 0;
    }

    @Override
    public int[] sequenceStarts() {
        return inputs.sequenceStarts();
    }
}
