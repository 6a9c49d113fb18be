package org.fitdnn.datasets.internal.tables;

import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads the numbers of one table, and makes sure that its commas and points can mean only one thing. */
final class Cells {
    private static final Pattern NUMBER = Pattern.compile("[-+\u2212]?(\\d++[.,]?\\d*+|[.,]\\d++)([eE][-+]?\\d++)?");
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2},\\d{3}");

    private @Nullable String withPoint;
    private @Nullable String withComma;
    private boolean commasMayGroup = true;

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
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
        if (cell.length() > 1000 || !isNumber(cell)) {
            return Double.NaN;
        }
        if (cell.contains(",")) {
            withComma = withComma == null ? "'" + cell + "' in row " + line : withComma;
            commasMayGroup = commasMayGroup && THOUSANDS.matcher(cell).matches();
        } else if (withPoint == null && cell.contains(".")) {
            withPoint = "'" + cell + "' in row " + line;
        }
        double value = Double.parseDouble(cell.replace(',', '.').replace('\u2212', '-'));
        return Double.isFinite(value) ? value : Double.NaN;
    }

    /** Semicolons are what spreadsheets write where the comma is the decimal mark, so they settle a doubt. */
    void requireOneDecimalMark(char separator) {
        if (withComma != null && withPoint != null) {
            throw new BadInputException("it has both " + withComma + " and " + withPoint
                    + "; save it with one decimal mark and no thousands separators");
        }
        if (withComma != null && commasMayGroup && separator != ';') {
            throw new BadInputException(
                    "the comma in " + withComma
                            + " may be a decimal mark or a thousands separator; save it with decimal points and no thousands separators");
        }
    }
}
