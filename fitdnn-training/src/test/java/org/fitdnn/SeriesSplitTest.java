package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.setup.Splits;
import org.junit.jupiter.api.Test;

class SeriesSplitTest {
    /** The input is the row, and the class changes after row 49. */
    private static final Dataset ROWS = Dataset.of(
            Schema.classification(1, List.of("a", "b")),
            IntStream.range(0, 100).mapToObj(row -> new double[] {row}).toArray(double[][]::new),
            IntStream.range(0, 100)
                    .mapToObj(row -> row < 50 ? new double[] {1, 0} : new double[] {0, 1})
                    .toArray(double[][]::new));

    private static Split split(Dataset series, Map<String, Object> settings) {
        return Splits.of(Settings.of(settings), Data.of(series));
    }

    private static void assertRows(Dataset part, int from, int to) {
        assertThat(part.sequenceStarts()).containsExactly(0);
        assertThat(IntStream.range(0, part.size())
                        .map(row -> (int) part.input(row)[0])
                        .toArray())
                .containsExactly(IntStream.range(from, to).toArray());
    }

    @Test
    void ofOneSequenceTheEndIsSetAside() {
        Split split = split(ROWS.asSeries(0), Map.of("test-share", 0.2, "validation", 0.25));
        assertRows(split.train(), 0, 60);
        assertRows(split.validation().orElseThrow(), 60, 80);
        assertRows(split.test().orElseThrow(), 80, 100);
        assertRows(
                split(ROWS.asSeries(0), Map.of("test-share", 0.2, "samples", 50, "horizon", 3, "splitting", "early"))
                        .train(),
                0,
                38);
    }

    @Test
    void samplesActsAfterTheSplit() {
        Split split = split(ROWS.asSeries(0), Map.of("test-share", 0.2, "samples", 15));
        assertRows(split.train(), 0, 15);
        assertRows(split.test().orElseThrow(), 80, 95);
    }

    @Test
    void theStepsBeforeAShortPartFillTheLoops() {
        Split split = split(ROWS.asSeries(0), Map.of("test-share", 0.3, "validation", 0.25, "washout", 15));
        assertRows(split.train(), 0, 52);
        assertRows(split.validation().orElseThrow(), 37, 70);
        assertRows(split.test().orElseThrow(), 70, 100);
        assertRows(
                split(ROWS.asSeries(0), Map.of("washout", 15, "splitting", "early"))
                        .test()
                        .orElseThrow(),
                80,
                100);
    }

    @Test
    void foldsOfOneSequenceAreAnExpandingWindow() {
        Split split = split(ROWS.asSeries(0), Map.of("folds", 4, "fold", 2));
        assertRows(split.train(), 0, 40);
        assertRows(split.validation().orElseThrow(), 40, 60);
    }

    @Test
    void ofManySequencesWholeOnesOfEachClassAreSetAside() {
        Dataset series = ROWS.asSeries(IntStream.range(0, 10).map(s -> 10 * s).toArray());
        Split split = split(series, Map.of("test-share", 0.2));
        Dataset test = split.test().orElseThrow();
        assertThat(test.sequenceStarts()).containsExactly(0, 10);
        assertThat(List.of(test.size(), test.label(0), test.label(10))).containsExactly(20, 0, 1);
        assertThat(test.input(10)[0]).isEqualTo(10 * (Integer.parseInt(test.sequenceName(1)) - 1));
        assertThat(split.train().sequenceStarts()).containsExactly(0, 10, 20, 30, 40, 50, 60, 70);
    }
}
