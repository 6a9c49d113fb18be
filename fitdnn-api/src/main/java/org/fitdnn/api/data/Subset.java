package org.fitdnn.api.data;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Some rows of another data set, as independent samples or as steps that stay in their sequences. */
final class Subset extends ForwardingDataset {
    private final Dataset whole;
    private final int[] rows;
    private final int[] wholeStarts;
    private final int[] starts;

    /** With no {@code wholeStarts}, the rows are independent. */
    Subset(Dataset whole, int[] rows, int[] wholeStarts) {
        super(whole);
        this.whole = whole;
        this.rows = rows;
        this.wholeStarts = wholeStarts;
        starts = IntStream.range(0, wholeStarts.length == 0 ? 0 : rows.length)
                .filter(i -> i == 0 || rows[i] != rows[i - 1] + 1 || Arrays.binarySearch(wholeStarts, rows[i]) >= 0)
                .toArray();
    }

    @Override
    protected Dataset over(Dataset other) {
        return new Subset(other, rows, wholeStarts);
    }

    @Override
    protected int row(int sample) {
        return rows[sample];
    }

    @Override
    public int size() {
        return rows.length;
    }

    @Override
    public int[] sequenceStarts() {
        return starts.clone();
    }

    @Override
    public String sequenceName(int sequence) {
        int found = Arrays.binarySearch(wholeStarts, rows[starts[sequence]]);
        return whole.sequenceName(found >= 0 ? found : -found - 2);
    }
}
