package org.fitdnn.datasets.internal.tables;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.samples.Limits;

/** What one column holds besides numbers: its words and its gaps. A column of numbers alone takes no memory here. */
final class ColumnText {
    private static final Set<String> MISSING =
            Set.of("", "NA", "na", "N/A", "n/a", "NaN", "nan", "NAN", "null", "NULL", "?", "#N/A", "<NA>");

    /** What instruments write for a value beyond their range. */
    private static final Pattern OVER_RANGE = Pattern.compile(
            "(?i)[-+\u2212]?(\u221E|inf(inity)?|1\\.#INF0*|over([-_ ]?(range|load|flow))?|ovld|ovrflw|o\\.?l)");

    /** What stands where a number was meant: a spreadsheet's error, an overflow, an amount or a measure with its unit. */
    private static final Pattern FAILED_NUMBER = Pattern.compile("(?i)[-+]?inf(inity)?|#[a-z/0]+[!?]|#{3,}"
            + "|[-+(]?\\p{Sc} ?[-+]?[\\d.,]+\\)?|[-+]?[\\d.,]+ ?[%\\p{Sc}]|[-+]?\\d+[.,]\\d+ ?[\\p{L}°/]{1,5}"
            + "|\\(\\d[\\d.,]*\\)|\\d[\\d.,]*-|[-+]?[\\d.,]+e[-+]?\\d+");

    private final String place;
    private final boolean keepsSpelling;
    private final Set<String> notMissing;
    private final Map<String, Integer> codes = new HashMap<>();
    private final List<String> texts = new ArrayList<>();
    private final BitSet gaps = new BitSet();
    private final BitSet words = new BitSet();

    /** For each row, 1 + its place in {@code texts}, or 0. */
    private int[] rows = new int[0];

    private String firstGap = "";
    private String firstWord = "";
    private boolean failedNumber;
    private boolean severalLines;
    private boolean fractions;
    private boolean onlyOverRange = true;
    private int distinctWords;

    /**
     * An empty column.
     *
     * @param place how a message names it
     * @param keepsSpelling whether a number among words stays as written, so that 01 and 1 are two
     * @param notMissing words, such as NA, that a model knows as classes
     */
    ColumnText(String place, boolean keepsSpelling, Set<String> notMissing) {
        this.place = place;
        this.keepsSpelling = keepsSpelling;
        this.notMissing = notMissing;
    }

    static boolean isMissing(String cell) {
        return MISSING.contains(cell);
    }

    static boolean isOverRange(String cell) {
        return OVER_RANGE.matcher(cell).matches();
    }

    /** The marks of a missing value that are not blank. */
    static Set<String> wordsForMissing() {
        return MISSING.stream().filter(mark -> !mark.isEmpty()).collect(Collectors.toSet());
    }

    void addNumber(int row, String cell, double value, long line) {
        // SCPI's numbers for an overflow and for no number.
        if (Math.abs(value) == 9.9e37 || value == 9.91e37) {
            addGap(row, line, " is over range (" + cell + ")");
            return;
        }
        fractions |= value != Math.rint(value);
        if (keepsSpelling) {
            keep(row, cell);
        }
    }

    void addText(int row, String cell, long line) {
        if (cell.startsWith(Row.REFUSAL)) {
            throw new BadInputException(cell.substring(Row.REFUSAL.length()));
        }
        if (isMissing(cell) && !notMissing.contains(cell)) {
            addGap(row, line, cell.isEmpty() ? " is empty" : " is missing (" + cell + ")");
            return;
        }
        words.set(row);
        severalLines |= cell.contains("\n");
        boolean isNew = keep(row, cell);
        distinctWords += isNew ? 1 : 0;
        onlyOverRange = onlyOverRange && isOverRange(cell) && !notMissing.contains(cell);
        boolean firstFailure = isNew
                && !failedNumber
                && cell.length() < 40
                && FAILED_NUMBER.matcher(cell).matches();
        failedNumber |= firstFailure;
        if (firstWord.isEmpty() || firstFailure) {
            firstWord = "row " + line + ", " + place + ": '" + shown(cell) + "'";
        }
    }

    private void addGap(int row, long line, String what) {
        gaps.set(row);
        if (firstGap.isEmpty()) {
            firstGap = "row " + line + ", " + place + what;
        }
    }

    /** Only the whole column tells whether OL is an overload among numbers, or a word among others. */
    void takeOverRangeForGaps(int size) {
        if (onlyOverRange && !words.isEmpty() && words() + gaps.cardinality() < size) {
            firstGap = firstGap.isEmpty() ? firstWord + " is over range" : firstGap;
            gaps.or(words);
            words.clear();
            distinctWords = 0;
            failedNumber = false;
        }
    }

    /** Whether the text is new. Beyond the most classes that there can be, texts are no longer kept. */
    private boolean keep(int row, String cell) {
        if (overflows()) {
            return false;
        }
        int before = texts.size();
        if (row >= rows.length) {
            rows = Arrays.copyOf(rows, Limits.arrayLength(4.0 * (row + row / 2 + 16)) / 4);
        }
        rows[row] = codes.computeIfAbsent(cell, text -> {
            texts.add(text);
            return texts.size();
        });
        return texts.size() > before;
    }

    static String shown(String cell) {
        String plain = cell.replaceAll("\\p{Cntrl}", " ");
        return plain.length() > 40 ? plain.substring(0, 40) + "..." : plain;
    }

    /** The cell as a word, given the number that it holds if it is one. */
    String word(int row, double value) {
        return row < rows.length && rows[row] > 0
                ? texts.get(rows[row] - 1)
                : BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
    }

    boolean overflows() {
        return texts.size() > Limits.MOST_CLASSES;
    }

    String place() {
        return place;
    }

    BitSet gaps() {
        return gaps;
    }

    /** Where the first gap is, as the start of a message. */
    String firstGap() {
        return firstGap;
    }

    boolean isWord(int row) {
        return words.get(row);
    }

    int words() {
        return words.cardinality();
    }

    int distinctWords() {
        return distinctWords;
    }

    boolean hasFractions() {
        return fractions;
    }

    boolean hasFailedNumber() {
        return failedNumber;
    }

    boolean runsOverLines() {
        return severalLines;
    }

    BadInputException notANumber() {
        return new BadInputException(
                firstWord + " is not a number; mend it, or choose the columns with --label and --features");
    }
}
