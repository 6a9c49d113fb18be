package org.fitdnn.datasets.internal.samples;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/** The targets of some samples, before it is known whether they are classes or numbers. */
public sealed interface Targets {
    /** The samples have none. */
    record None() implements Targets {}

    /**
     * Classes by name.
     *
     * @param codes for each sample, its place in {@code names}
     * @param names the classes
     * @param numbered whether the codes are the file's own, and so can stand in where the names are unknown
     */
    record Classes(List<Integer> codes, List<String> names, boolean numbered) implements Targets {
        public static Classes ofWords(List<String> words) {
            List<String> names = words.stream()
                    .distinct()
                    .sorted(Comparator.comparing(
                                    (String word) -> word.matches("\\d+") ? word.length() : Integer.MAX_VALUE)
                            .thenComparing(Comparator.naturalOrder()))
                    .toList();
            return new Classes(codes(words, names), names, false);
        }

        /** The classes of these samples, in this order. */
        public Classes of(int[] samples) {
            return new Classes(IntStream.of(samples).mapToObj(codes::get).toList(), names, numbered);
        }

        private static <T> List<Integer> codes(List<T> values, List<T> distinct) {
            Map<T, Integer> places = new HashMap<>();
            distinct.forEach(value -> places.put(value, places.size()));
            return values.stream().map(places::get).toList();
        }
    }

    /**
     * Numbers, which may stand for classes.
     *
     * @param rows one for each sample
     * @param names the columns, or an empty list
     */
    record Numbers(NumberRows rows, List<String> names) implements Targets {
        /** For each sample, its only number or the place of its only 1; NaN if the row is neither. */
        DoubleStream labels() {
            return rows.width() == 1
                    ? rows.column(0).map(label -> label + 0.0)
                    : IntStream.range(0, rows.size()).mapToDouble(row -> placeOfOne(rows.row(row)));
        }

        private static double placeOfOne(double[] row) {
            boolean oneHot = Arrays.stream(row).allMatch(v -> v == 0 || v == 1)
                    && Arrays.stream(row).sum() == 1;
            return oneHot
                    ? IntStream.range(0, row.length).map(i -> i * (int) row[i]).sum()
                    : Double.NaN;
        }

        Classes asClasses() {
            if (labels().anyMatch(Double::isNaN)) {
                throw new BadInputException("its targets have several columns, so they cannot be classes");
            }
            double[] distinct = labels().distinct().sorted().toArray();
            return new Classes(
                    labels().mapToObj(label -> Arrays.binarySearch(distinct, label))
                            .toList(),
                    Arrays.stream(distinct)
                            .mapToObj(label -> BigDecimal.valueOf(label)
                                    .stripTrailingZeros()
                                    .toPlainString())
                            .toList(),
                    false);
        }
    }
}
