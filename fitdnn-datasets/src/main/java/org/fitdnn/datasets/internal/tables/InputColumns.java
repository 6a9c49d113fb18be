package org.fitdnn.datasets.internal.tables;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.Schema;
import org.fitdnn.datasets.internal.samples.EncodedTable;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what each candidate for an input is: numbers, words, or something to leave out. A model has decided already. */
final class InputColumns {
    private static final Logger LOG = LoggerFactory.getLogger(InputColumns.class);
    private static final int MOST_WORDS = 100;
    private static final int MOST_WORDS_ON_REQUEST = 1000;
    private static final int FEWEST_COUNTED_ROWS = 5;
    private static final Pattern ROW_NUMBERS = Pattern.compile(
            "(?i:|unnamed: \\d+|id|idx|index|#|n[or]\\.?|row([ _.]?(id|names?|number))?|.+[ _.]id)|.*[a-z]I[dD]");

    private final Block block;
    private final TableHead head;
    private final DataRequest request;
    private final List<String> notes;
    private final List<Integer> used = new ArrayList<>();
    private final List<Integer> leftOut = new ArrayList<>();
    private final BitSet holdsWords = new BitSet();

    InputColumns(Block block, TableHead head, Columns columns, DataRequest request, List<String> notes) {
        this.block = block;
        this.head = head;
        this.request = request;
        this.notes = notes;
        if (request.schema().isPresent()) {
            follow(request.schema().get().encoding());
        } else {
            decide(columns);
        }
    }

    private void follow(Encoding model) {
        for (int c = 0; c < block.width(); c++) {
            used.add(c);
            holdsWords.set(
                    c,
                    c < model.columns().size()
                            && !model.columns().get(c).words().isEmpty());
            if (!holdsWords.get(c) && block.text(c).words() > 0) {
                throw block.text(c).notANumber();
            }
        }
    }

    private void decide(Columns columns) {
        Map<Integer, String> reasons = new HashMap<>();
        for (int c = 0; c < block.width(); c++) {
            int column = c;
            boolean asked = !request.options().get(DataOptions.FEATURES).isEmpty()
                    || columns.targets().contains(block.column(c));
            holdsWords.set(c, block.text(c).words() > 0 || head.declared(block.column(c)) == Declared.WORDS);
            boolean time = !asked
                    && request.hasCurrentRules()
                    && request.wantsSeries()
                    && columns.time().stream()
                            .anyMatch(first -> Clock.columns(head, first).contains(block.column(column)));
            (time ? Optional.of("it is the time") : objection(c, asked))
                    .ifPresent(reason -> reasons.put(column, reason));
        }
        if (reasons.size() == block.width()) {
            // Row numbers are the only input, as in a table of x = 1, 2, 3 and y.
            reasons.keySet()
                    .removeIf(c ->
                            !holdsWords.get(c) && block.present(c).findAny().isPresent());
        }
        for (int c = 0; c < block.width(); c++) {
            if (reasons.containsKey(c)) {
                leftOut.add(c);
                notes.add(block.text(c).place() + " is left out: " + reasons.get(c));
            } else {
                used.add(c);
            }
        }
        if (used.isEmpty()) {
            throw new BadInputException("it has no column of inputs: " + notes.get(notes.size() - 1));
        }
    }

    private Optional<String> objection(int c, boolean asked) {
        ColumnText text = block.text(c);
        int present = block.numbers().size() - text.gaps().cardinality();
        Declared declared = head.declared(block.column(c));
        if (declared == Declared.WORDS && present > 0 && text.distinctWords() <= MOST_WORDS_ON_REQUEST) {
            return Optional.empty();
        }
        if (text.words() == 0) {
            if (asked || present == 0) {
                return Optional.of("it is empty").filter(reason -> !asked);
            }
            return Optional.of("it numbers the rows; --features can ask for it").filter(reason -> numbersRows(c));
        }
        int numbers = present - text.words();
        long distinctNumbers =
                block.numbers(c).distinct().limit(MOST_WORDS_ON_REQUEST + 1).count();
        // Among numbers, a word is a slip. Only digits and letters side by side, as in 1, 2 and 3+, are words.
        boolean slip = (text.words() == 1 && numbers > 1)
                || (text.hasFractions() && numbers >= text.words())
                || 10L * text.distinctWords() <= distinctNumbers;
        long distinct = text.distinctWords() + distinctNumbers;
        if (slip
                || declared == Declared.NUMBERS
                || text.hasFailedNumber()
                || (asked && distinct > MOST_WORDS_ON_REQUEST)) {
            throw text.notANumber();
        }
        if (distinct == 1 && text.gaps().isEmpty() && !asked && request.hasCurrentRules()) {
            return Optional.of("it has the same word in every row");
        }
        boolean freeText = distinct > MOST_WORDS
                || (distinct > 10 && 2 * distinct > present)
                || (distinct > 2 && distinct == present);
        return Optional.of("it is free text, such as '"
                        + ColumnText.shown(
                                block.word(block.present(c).findFirst().orElseThrow(), c)) + "'")
                .filter(reason -> freeText && !asked);
    }

    /** With a header, different whole numbers under a name such as Id. Without one, a first column that counts up. */
    private boolean numbersRows(int c) {
        ColumnText text = block.text(c);
        if (text.hasFractions() || !text.gaps().isEmpty() || request.hasReleasedRules()) {
            return false;
        }
        NumberRows numbers = block.numbers();
        if (head.names().isEmpty()) {
            return block.column(c) == 0
                    && numbers.size() >= FEWEST_COUNTED_ROWS
                    && (numbers.get(0, c) == 0 || numbers.get(0, c) == 1)
                    && IntStream.range(1, numbers.size())
                            .allMatch(row -> numbers.get(row, c) == numbers.get(0, c) + row);
        }
        if (!namesRowNumbers(head.names().get(block.column(c)))) {
            return false;
        }
        double[] sorted = numbers.column(c).sorted().toArray();
        return IntStream.range(1, sorted.length).allMatch(i -> sorted[i] > sorted[i - 1]);
    }

    static boolean namesRowNumbers(String name) {
        return ROW_NUMBERS.matcher(name).matches();
    }

    /** The columns that are read. */
    List<ColumnText> texts() {
        return used.stream().map(block::text).toList();
    }

    /** Where a column of the table stands among those that are read. */
    int placeOf(int column) {
        return used.stream().map(block::column).toList().indexOf(column);
    }

    /** Their names, or an empty list. */
    List<String> names() {
        List<String> names = head.namesOf(used.stream().map(block::column).toList());
        return names.contains("") ? List.of() : names;
    }

    /** Whether gaps among numbers can be filled: by a model's values, or by means yet to be found. */
    boolean canFill() {
        return request.schema()
                .map(model -> !model.encoding().columns().isEmpty()
                        && model.encoding().columns().stream()
                                .allMatch(column -> column.fill().isPresent()
                                        || !column.words().isEmpty()))
                .orElse(true);
    }

    /** The columns with the words that these rows have. A fill value here only says that there is to be one. */
    Encoding found(int[] rows, List<String> names) {
        boolean fills = !request.options().get(DataOptions.MISSING).equals("refuse");
        List<Integer> unnamed = head.names().isEmpty() ? leftOut : List.of();
        boolean plain = request.schema()
                .map(model -> model.encoding().columns().isEmpty())
                .orElse(!fills && unnamed.isEmpty() && used.stream().noneMatch(holdsWords::get));
        List<Encoding.Column> columns = new ArrayList<>();
        for (int i = 0; !plain && i < used.size(); i++) {
            int c = used.get(i);
            if (holdsWords.get(c) && block.text(c).overflows()) {
                throw new BadInputException(block.text(c).place() + " holds too many different words");
            }
            List<String> words = IntStream.of(holdsWords.get(c) ? rows : new int[0])
                    .filter(row -> !block.text(c).gaps().get(row))
                    .mapToObj(row -> block.word(row, c))
                    .distinct()
                    .sorted()
                    .toList();
            columns.add(new Encoding.Column(
                    names.isEmpty() ? "" : names.get(i),
                    words,
                    fills && !holdsWords.get(c) ? OptionalDouble.of(0) : OptionalDouble.empty()));
        }
        return new Encoding(columns, unnamed);
    }

    /** One number for each cell of these rows, as {@link EncodedTable} keeps them. */
    NumberRows cells(int[] rows, Encoding found) {
        if (found.columns().isEmpty()
                && leftOut.isEmpty()
                && rows.length == block.numbers().size()) {
            return block.numbers();
        }
        List<Map<String, Integer>> places = new ArrayList<>();
        for (Encoding.Column column : found.columns()) {
            Map<String, Integer> place = new HashMap<>();
            column.words().forEach(word -> place.put(word, place.size()));
            places.add(place);
        }
        NumberRows cells = new NumberRows(used.size());
        double[] values = new double[used.size()];
        for (int row : rows) {
            for (int i = 0; i < values.length; i++) {
                int c = used.get(i);
                if (block.text(c).gaps().get(row)) {
                    values[i] = Double.NaN;
                } else {
                    values[i] = holdsWords.get(c)
                            ? places.get(i).getOrDefault(block.word(row, c), 0)
                            : block.numbers().get(row, c);
                }
            }
            cells.addWithGaps(values);
        }
        return cells;
    }

    /** The cells under the model's encoding or, until the data is split, under that of all rows. */
    Dataset encode(Dataset cells, Encoding found) {
        if (found.columns().isEmpty()) {
            return cells;
        }
        Optional<Encoding> model = request.schema().map(Schema::encoding);
        Encoding encoding = model.orElseGet(() -> EncodedTable.fit(cells, found, IntStream.range(0, cells.size())));
        for (int i = 0; i < used.size(); i++) {
            String place = block.text(used.get(i)).place();
            List<String> known = encoding.columns().get(i).words();
            List<String> unseen = found.columns().get(i).words().stream()
                    .filter(word -> EncodedTable.place(word, known) < 0)
                    .toList();
            if (!unseen.isEmpty()) {
                LOG.warn(
                        "{} holds words that training never saw, and that count as none of the known ones: {}",
                        place,
                        TableHead.few(unseen));
            }
            if (model.isEmpty() && !known.isEmpty()) {
                notes.add(place + " holds words, and each becomes an input: " + TableHead.few(known));
                LookAlikes.warn(known, "words");
            }
        }
        return new EncodedTable(cells, found, encoding, model.isPresent());
    }
}
