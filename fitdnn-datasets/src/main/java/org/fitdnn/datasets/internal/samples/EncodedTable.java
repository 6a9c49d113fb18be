package org.fitdnn.datasets.internal.samples;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.ForwardingDataset;
import org.fitdnn.api.data.Schema;

/**
 * A table with words or gaps. It keeps one number for each cell: the value, a word's place among its column's words, or
 * NaN for a gap. Inputs are made from them as they are read, so that another encoding costs no copy.
 */
public final class EncodedTable extends ForwardingDataset {
    private final Dataset cells;
    private final Encoding found;
    private final boolean settled;
    private final Schema schema;

    /** For each column and word of the table, the word's place in the encoding's column, or -1. */
    private final int[][] places;

    /**
     * The cells under an encoding.
     *
     * @param found the columns with all their words, to which the cells refer
     * @param settled whether the encoding is a model's, and so is not to be fitted again
     */
    public EncodedTable(Dataset cells, Encoding found, Encoding encoding, boolean settled) {
        super(cells);
        this.cells = cells;
        this.found = found;
        this.settled = settled;
        schema = cells.schema().withEncoding(encoding);
        places = new int[found.columns().size()][];
        Arrays.setAll(
                places,
                c -> found.columns().get(c).words().stream()
                        .mapToInt(word -> place(word, encoding.columns().get(c).words()))
                        .toArray());
    }

    /** A spreadsheet turns True into TRUE, so the case counts only where it tells two words apart. */
    public static int place(String word, List<String> known) {
        int exact = known.indexOf(word);
        return exact >= 0
                ? exact
                : IntStream.range(0, known.size())
                        .filter(i -> known.get(i).equalsIgnoreCase(word))
                        .findFirst()
                        .orElse(-1);
    }

    @Override
    protected Dataset over(Dataset other) {
        return new EncodedTable(other, found, schema.encoding(), settled);
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public double[] input(int sample) {
        double[] row = cells.input(sample);
        double[] input = new double[schema.features()];
        for (int c = 0, at = 0; c < row.length; c++) {
            Encoding.Column column = schema.encoding().columns().get(c);
            if (column.words().isEmpty()) {
                input[at] = Double.isNaN(row[c]) ? column.fill().orElseThrow() : row[c];
            } else if (!Double.isNaN(row[c]) && places[c][(int) row[c]] >= 0) {
                input[at + places[c][(int) row[c]]] = 1;
            }
            at += column.width();
        }
        return input;
    }

    @Override
    public void readInput(int sample, float[] into, int offset) {
        double[] input = input(sample);
        for (int i = 0; i < input.length; i++) {
            into[offset + i] = (float) input[i];
        }
    }

    @Override
    public void drawInput(int sample, long key, float[] into, int offset) {
        readInput(sample, into, offset);
    }

    @Override
    public Dataset encoded(Encoding encoding) {
        boolean sameColumns = encoding.columns().size() == places.length
                && IntStream.range(0, places.length)
                        .allMatch(c -> encoding.columns().get(c).words().isEmpty()
                                == schema.encoding().columns().get(c).words().isEmpty());
        if (!sameColumns) {
            throw new BadInputException("the table was not read with the model's columns; load it for that model");
        }
        return encoding.equals(schema.encoding()) ? this : new EncodedTable(cells, found, encoding, true);
    }

    @Override
    public Encoding encodingOf(IntStream samples) {
        return settled ? schema.encoding() : fit(cells, found, samples);
    }

    /** The words that occur in these rows and, for each column that has a fill value, their mean. */
    public static Encoding fit(Dataset cells, Encoding found, IntStream samples) {
        int width = found.columns().size();
        double[] sums = new double[width];
        int[] counts = new int[width];
        List<BitSet> seen = Stream.generate(BitSet::new).limit(width).toList();
        samples.forEachOrdered(sample -> {
            double[] row = cells.input(sample);
            for (int c = 0; c < width; c++) {
                if (!Double.isNaN(row[c])) {
                    sums[c] += row[c];
                    counts[c]++;
                    if (!found.columns().get(c).words().isEmpty()) {
                        seen.get(c).set((int) row[c]);
                    }
                }
            }
        });
        List<Encoding.Column> columns = new ArrayList<>();
        for (int c = 0; c < width; c++) {
            Encoding.Column column = found.columns().get(c);
            if (counts[c] == 0) {
                throw new BadInputException("the input column " + (column.name().isEmpty() ? c + 1 : column.name())
                        + " is empty in the whole training part; choose the others with --features");
            }
            columns.add(new Encoding.Column(
                    column.name(),
                    seen.get(c).stream().mapToObj(column.words()::get).toList(),
                    column.fill().isPresent() ? OptionalDouble.of(sums[c] / counts[c]) : OptionalDouble.empty()));
        }
        return new Encoding(columns, found.leftOut());
    }
}
