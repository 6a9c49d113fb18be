package org.fitdnn.datasets.internal.tables;

import java.util.Optional;
import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;

/** Reads the numbers of one table, and makes sure that its commas and points can mean only one thing. */
final class Cells {
    private static final int LONGEST = 400;
    private static final Pattern NUMBER = Pattern.compile("[-+\u2212]?(\\d++[.,]?\\d*+|[.,]\\d++)([eE][-+]?\\d++)?");

    /** Thousands that are set apart by one mark, and perhaps decimals after another. */
    private static final Pattern GROUPED = Pattern.compile(
            "[-+\u2212]?[1-9]\\d{0,2}([,. '\u2019\u00A0\u202F\u2009])\\d{3}(?:\\1\\d{3}){0,6}(?:(?!\\1)[.,]\\d++)?");

    /** What has been seen of a point or a comma. */
    private static final class Mark {
        final char sign;
        String asDecimal = "";
        String asGroup = "";

        /** Whether every use as a decimal mark could also set thousands apart, as in 1,200. */
        boolean mayGroup = true;

        Mark(char sign) {
            this.sign = sign;
        }
    }

    private final Mark point = new Mark('.');
    private final Mark comma = new Mark(',');
    private final String decimal;

    /** The decimal mark is {@code point}, {@code comma}, or {@code auto}. */
    Cells(String decimal) {
        this.decimal = decimal;
    }

    static boolean isNumber(String cell) {
        return cell.length() <= LONGEST && (NUMBER.matcher(cell).matches() || isGrouped(cell));
    }

    private static boolean isGrouped(String cell) {
        return GROUPED.matcher(cell).matches();
    }

    /** For a setting beside the data, in which a comma can only be the decimal mark. */
    static double setting(String cell) {
        return new Cells("auto").parse(cell, 0);
    }

    /** NaN if the cell is not a finite number. */
    double parse(String cell, long line) {
        int whole = 0;
        int digits = 0;
        while (digits < cell.length() && digits < 9 && cell.charAt(digits) >= '0' && cell.charAt(digits) <= '9') {
            whole = 10 * whole + cell.charAt(digits++) - '0';
        }
        if (digits > 0 && digits == cell.length()) {
            return whole;
        }
        if (cell.length() > LONGEST) {
            return Double.NaN;
        }
        String plain = cell;
        boolean simple = NUMBER.matcher(cell).matches();
        if (!simple || (!decimal.equals("auto") && cell.indexOf(decimal.equals("point") ? ',' : '.') >= 0)) {
            if (!isGrouped(cell)) {
                return Double.NaN;
            }
            String group = cell.replaceFirst("^\\D?\\d+(.).*", "$1");
            if (group.equals(".") || group.equals(",")) {
                Mark mark = group.equals(".") ? point : comma;
                mark.asGroup = mark.asGroup.isEmpty() ? "'" + cell + "' in row " + line : mark.asGroup;
            }
            plain = cell.replace(group, "");
        }
        Mark mark = plain.indexOf(',') >= 0 ? comma : point;
        if (plain.indexOf(mark.sign) >= 0) {
            mark.asDecimal = mark.asDecimal.isEmpty() ? "'" + cell + "' in row " + line : mark.asDecimal;
            mark.mayGroup = mark.mayGroup && simple && isGrouped(cell);
        }
        double value = Double.parseDouble(plain.replace(',', '.').replace('\u2212', '-'));
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** The decimal mark by which to read the table again, if a cell such as 1,200.5 has shown that 1,200 is 1200. */
    Optional<String> correction() {
        return Optional.of(comma.asGroup.isEmpty() ? point : comma)
                .filter(mark ->
                        decimal.equals("auto") && !mark.asGroup.isEmpty() && !mark.asDecimal.isEmpty() && mark.mayGroup)
                .map(mark -> mark.sign == ',' ? "point" : "comma");
    }

    boolean hasDecimalComma() {
        return !comma.asDecimal.isEmpty();
    }

    /** Semicolons are what spreadsheets write where the comma is the decimal mark, so they settle a doubt. */
    void requireOneDecimalMark(char separator) {
        String forPoint = point.asDecimal.isEmpty() ? comma.asGroup : point.asDecimal;
        String forComma = comma.asDecimal.isEmpty() ? point.asGroup : comma.asDecimal;
        if (!forPoint.isEmpty() && !forComma.isEmpty()) {
            throw new BadInputException(
                    "it has both " + forComma + " and " + forPoint
                            + "; save it with one decimal mark or, if the other sets thousands apart, name it with --decimal point or comma");
        }
        if (hasDecimalComma()
                && comma.mayGroup
                && separator != ';'
                && decimal.equals("auto")
                && point.asGroup.isEmpty()) {
            throw new BadInputException(
                    "the comma in " + comma.asDecimal
                            + " may be a decimal mark or a thousands separator; name the decimal mark with --decimal point or comma");
        }
    }
}
