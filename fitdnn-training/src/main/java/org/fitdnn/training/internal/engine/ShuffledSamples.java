package org.fitdnn.training.internal.engine;

import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;

/** Independent samples, shuffled and augmented. */
public final class ShuffledSamples extends EpochSamples {
    private final Dataset data;
    private final Schema schema;
    private final Preparation preparation;
    private final long firstNumber;
    private final int[] order;

    public ShuffledSamples(Dataset data, Preparation preparation, long seed, int epoch) {
        super(seed, epoch);
        this.data = data;
        this.preparation = preparation;
        schema = data.schema();
        firstNumber = FIRST_NUMBER + (long) epoch * data.size();
        order = new RandomStream(RandomStream.key(epochKey, "order")).permutation(data.size());
    }

    @Override
    public int size() {
        return order.length;
    }

    @Override
    void load(int place, Signals signals, int first, int streams, int periods) {
        for (int i = 0; i < streams; i++) {
            int row = first + i;
            int at = row * signals.inputWidth;
            long key = RandomStream.key(epochKey, place + i);
            preparation.draw(data, schema, order[place + i], key, signals.inputs, at);
            preparation.finish(key, signals.inputs, at, schema.features());
            data.readTarget(order[place + i], signals.targets, row * signals.outputWidth);
            signals.keys[row] = key;
            signals.numbers[row] = firstNumber + place + i;
        }
    }
}
