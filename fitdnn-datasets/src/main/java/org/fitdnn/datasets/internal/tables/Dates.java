package org.fitdnn.datasets.internal.tables;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads dates and times of day, as programs and people write them. */
final class Dates {
    static final double DAY = 86_400;

    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final int LONGEST = 60;
    private static final Pattern TIME = Pattern.compile("(?i)(?:^|[T ,_]+)(?<hour>\\d{1,6}):(?<minute>\\d\\d)"
            + "(?::(?<second>\\d\\d))?(?<fraction>[.,]\\d+)?\\h?(?:(?<half>[ap])\\.?m\\.?)? ?"
            + "(?:Z|[A-Z]{2,3}T|UTC)?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?$");
    private static final Pattern WEEKDAY = Pattern.compile("^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ");
    private static final Pattern YEAR_FIRST = Pattern.compile("(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)");
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d\\d?)([-/.])(\\d\\d?)\\2(\\d{4}|\\d\\d)");
    private static final Pattern MONTH = Pattern.compile("(\\d{4})[-/m](\\d\\d)|(\\d\\d?)[-/](\\d{4})");
    private static final Pattern QUARTER = Pattern.compile("(\\d{4})[- ]?q([1-4])|q([1-4])[- ](\\d{4})");
    private static final Pattern WEEK = Pattern.compile("(\\d{4})-?w(\\d\\d)");
    private static final Pattern MONTH_NAME =
            Pattern.compile("(?:(\\d{1,4})[-/. ]*)?([a-z]{3})[a-z]{0,6}[-/., ]*(?:(\\d\\d?)[-/, ]+)?(\\d{1,4})?");
    private static final Pattern DIGITS = Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)?");

    private Dates() {}

    /** The seconds since 1970, or since midnight for a time alone; NaN for any other text. */
    static double seconds(String cell, boolean dayFirst) {
        if (cell.length() > LONGEST) {
            return Double.NaN;
        }
        Matcher time = TIME.matcher(cell);
        try {
            return !time.find()
                    ? startOfDay(cell, dayFirst)
                    : timeOfDay(time) + (time.start() == 0 ? 0 : startOfDay(cell.substring(0, time.start()), dayFirst));
        } catch (DateTimeException e) {
            return Double.NaN;
        }
    }

    /** For 20210430 and 202104, which are numbers too. */
    static double secondsOfDigits(String cell) {
        Matcher date = DIGITS.matcher(cell);
        try {
            return date.matches() ? start(date.group(1), number(date.group(2)), date.group(3)) : Double.NaN;
        } catch (DateTimeException e) {
            return Double.NaN;
        }
    }

    static boolean isDate(String cell) {
        return !Double.isNaN(seconds(cell, true)) || !Double.isNaN(seconds(cell, false));
    }

    static boolean isTimeOfDay(String cell) {
        return TIME.matcher(cell).matches();
    }

    private static double timeOfDay(Matcher time) {
        int hour = number(time.group("hour"));
        String half = time.group("half");
        hour = half == null ? hour : hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
        int minutes = 60 * hour + number(time.group("minute"));
        String decimals = time.group("fraction");
        double fraction = decimals == null ? 0 : Double.parseDouble(decimals.replace(',', '.'));
        if (time.group("second") == null && decimals != null) {
            // 01:02.5 is a minute and some seconds.
            return minutes + fraction;
        }
        return 60.0 * minutes
                + number(time.group("second"))
                + fraction
                - ZoneOffset.of(Objects.requireNonNullElse(time.group("offset"), "Z"))
                        .getTotalSeconds();
    }

    private static double startOfDay(String text, boolean dayFirst) {
        Matcher date = YEAR_FIRST.matcher(
                WEEKDAY.matcher(text.toLowerCase(Locale.ROOT)).replaceFirst(""));
        if (date.matches()) {
            return start(date.group(1), number(date.group(2)), date.group(3));
        }
        if (date.usePattern(YEAR_LAST).matches()) {
            // Nobody who writes dots puts the month first.
            int day = dayFirst || date.group(2).equals(".") ? 1 : 3;
            return start(date.group(4), number(date.group(4 - day)), date.group(day));
        }
        if (date.usePattern(MONTH).matches()) {
            return start(either(date, 1, 4), number(either(date, 2, 3)), null);
        }
        if (date.usePattern(QUARTER).matches()) {
            return start(either(date, 1, 4), 3 * number(either(date, 2, 3)) - 2, null);
        }
        if (date.usePattern(WEEK).matches()) {
            LocalDate first = LocalDate.of(number(date.group(1)), 1, 4).with(DayOfWeek.MONDAY);
            return DAY * first.plusWeeks(number(date.group(2)) - 1L).toEpochDay();
        }
        return date.usePattern(MONTH_NAME).matches() ? startOfNamedMonth(date) : Double.NaN;
    }

    /** 30-Apr-21, April 30, 2021, 2021-Apr-30 or Apr 2021. */
    private static double startOfNamedMonth(Matcher date) {
        int month = MONTHS.indexOf(date.group(2)) + 1;
        String before = date.group(1);
        String last = date.group(4);
        if (before != null && before.length() == 4) {
            return start(before, month, last);
        }
        return last == null ? Double.NaN : start(last, month, before == null ? date.group(3) : before);
    }

    /** A year of two digits lies from 1969 to 2068, as in POSIX. */
    private static double start(String year, int month, @Nullable String day) {
        int full = year.length() > 2 ? number(year) : 1969 + (number(year) + 31) % 100;
        return DAY * LocalDate.of(full, month, day == null ? 1 : number(day)).toEpochDay();
    }

    private static String either(Matcher matcher, int group, int other) {
        return matcher.group(matcher.group(group) == null ? other : group);
    }

    private static int number(@Nullable String digits) {
        return digits == null ? 0 : Integer.parseInt(digits);
    }
}
