package org.fitdnn.datasets.internal.samples;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.ForwardingDataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;

/** Applies {@code --missing} to arrays, in which NaN is a gap, and marks the steps of any series that have no target. */
public final class Gaps {
    private final Samples samples;
    private final DataRequest request;
    private final String rule;
    private final BitSet inInputs;
    private final BitSet inTargets;

    private Gaps(Samples samples, DataRequest request) {
        this.samples = samples;
        this.request = request;
        rule = request.options().given(DataOptions.MISSING).orElse(modelFills(request) ? "mean" : "refuse");
        inInputs = samples.inputs().rowsWithGaps();
        boolean predicting =
                request.schema().filter(model -> model.goal() == Goal.NONE).isPresent();
        inTargets = !predicting && samples.targets() instanceof Targets.Numbers numbers
                ? numbers.rows().rowsWithGaps()
                : new BitSet();
    }

    /** For each row, the one that lends it a target: itself, or else the nearest before it that has one, or the first. */
    public static int[] standIns(BitSet gaps, int size) {
        int[] rows = new int[size];
        int first = gaps.nextClearBit(0);
        if (first >= size) {
            throw new BadInputException("every target is a gap; check --label");
        }
        Arrays.setAll(rows, row -> !gaps.get(row) ? row : row == 0 ? first : rows[row - 1]);
        return rows;
    }

    /** The same rows, of which these have no target. */
    public static Dataset unscored(Dataset rows, BitSet gaps) {
        return gaps.isEmpty() ? rows : new Unscored(rows, gaps);
    }

    static Data toData(Samples train, Optional<Samples> test, DataRequest request) {
        Gaps ofTrain = new Gaps(train, request);
        Optional<Gaps> ofTest = test.map(part -> new Gaps(part, request));
        Data data = ofTrain.kept().asTheyAre(ofTest.map(Gaps::kept), request);
        Dataset first = ofTrain.filled(data.train(), request.schema().map(Schema::encoding));
        Optional<Encoding> encoding = Optional.of(first.schema().encoding());
        return new Data(first, ofTest.map(part -> part.filled(data.test().orElseThrow(), encoding)));
    }

    private static boolean modelFills(DataRequest request) {
        return request.schema().map(model -> fills(model.encoding())).orElse(false);
    }

    private static boolean fills(Encoding encoding) {
        return !encoding.columns().isEmpty()
                && encoding.columns().stream().allMatch(column -> column.fill().isPresent());
    }

    private boolean canFill() {
        return samples.image() == null
                && (request.schema().isEmpty() ? request.hasCurrentRules() : modelFills(request));
    }

    /** The samples that are not skipped, with stand-ins for the targets that a series lacks. */
    private Samples kept() {
        boolean series = request.wantsSeries();
        boolean fills = rule.equals("mean") && canFill();
        if (!inInputs.isEmpty() && !fills && (series || !rule.equals("skip"))) {
            throw refusal("the inputs", inInputs, canFill());
        }
        if (!inTargets.isEmpty() && rule.equals("refuse")) {
            throw refusal("the targets", inTargets, true);
        }
        int size = samples.inputs().size();
        if (inTargets.isEmpty() && (fills || inInputs.isEmpty())) {
            return samples;
        }
        int[] rows = IntStream.range(0, size)
                .filter(row -> series || !(inTargets.get(row) || (!fills && inInputs.get(row))))
                .toArray();
        return samples.only(rows, series ? standIns(inTargets, size) : rows);
    }

    private BadInputException refusal(String where, BitSet rows, boolean meanHelps) {
        return new BadInputException(where + " have gaps in " + rows.cardinality() + " of "
                + samples.inputs().size()
                + " rows, first in sample " + (rows.nextSetBit(0) + 1)
                + ", where a value is not a finite number or was never written; fill them in"
                + (request.wantsSeries() ? "" : ", or use --missing skip to leave out such rows")
                + (meanHelps ? ", or use --missing mean" : ""));
    }

    /** By the given encoding, or else by the means of these rows, until the data is split. */
    private Dataset filled(Dataset rows, Optional<Encoding> given) {
        List<String> notes = new ArrayList<>();
        int skipped = samples.inputs().size() - rows.size();
        if (skipped > 0) {
            notes.add("skipped for a missing value: " + skipped + " of "
                    + samples.inputs().size() + " rows");
        }
        if (!inInputs.isEmpty() && rule.equals("mean")) {
            notes.add("rows with gaps, filled with the training part's mean: " + inInputs.cardinality());
        }
        if (!inTargets.isEmpty() && request.wantsSeries()) {
            notes.add("steps without a target, left unscored: " + inTargets.cardinality());
        }
        Dataset result = request.wantsSeries() ? unscored(rows, inTargets) : rows;
        if (given.map(Gaps::fills).orElse(!rule.equals("refuse") && canFill())) {
            List<String> names = rows.schema().featureNames();
            Encoding found = new Encoding(
                    IntStream.range(0, rows.schema().features())
                            .mapToObj(c -> new Encoding.Column(
                                    names.isEmpty() ? "" : names.get(c), List.of(), OptionalDouble.of(0)))
                            .toList(),
                    List.of());
            result = new EncodedTable(
                    result,
                    found,
                    given.orElseGet(() -> EncodedTable.fit(rows, found, IntStream.range(0, rows.size()))),
                    given.isPresent());
        }
        return Noted.of(result, notes, OptionalDouble.empty());
    }

    private static final class Unscored extends ForwardingDataset {
        private final BitSet gaps;

        Unscored(Dataset rows, BitSet gaps) {
            super(rows);
            this.gaps = gaps;
        }

        @Override
        protected Dataset over(Dataset other) {
            return new Unscored(other, gaps);
        }

        @Override
        public boolean hasTarget(int sample) {
            return !gaps.get(sample);
        }
    }
}
