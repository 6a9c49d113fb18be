package org.fitdnn.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The errors in a stream of symbols.
 *
 * @param symbols the wrong ones among all
 * @param bits the same for their bits, in a Gray code over the levels. Empty unless there are 2 symbols, or 4, 8, 16 … that are
 *     named by numbers
 * @param generatorLength the length of a shift register that gives the true symbols' bits, if a short one does
 */
public record SymbolErrors(Rate symbols, Optional<Rate> bits, OptionalInt generatorLength) {
    private static final int CHECKED_SYMBOLS = 4096;

    /** A register has been found once it gives so many more bits than it took to find. */
    private static final int CONFIRMING_BITS = 64;

    /** Random bits change in every second step. Labels that change rarely are no pattern, although they are easy to continue. */
    private static final double LEAST_CHANGES = 0.25;

    /**
     * So many errors in so many tries. The interval is Clopper and Pearson's for 95 %, and takes the errors to be independent.
     *
     * @param errors from 0
     * @param count at least as many, and at least 1
     */
    public record Rate(long errors, long count) {
        private static final double TAIL = 0.025;

        public double value() {
            return (double) errors / count;
        }

        public double low() {
            return 1 - new Rate(count - errors, count).high();
        }

        /** The rate at which so few errors come up in 2.5 % of all tests. */
        public double high() {
            double ways = LongStream.rangeClosed(1, Math.min(errors, count - errors))
                    .mapToDouble(i -> Math.log((count + 1.0 - i) / i))
                    .sum();
            double low = value();
            double high = 1;
            while (high - low > 1e-15) {
                double rate = (low + high) / 2;
                double term = Math.exp(ways + errors * Math.log(rate) + (count - errors) * Math.log1p(-rate));
                double atMost = 0;
                for (long k = errors; term > 1e-17; k--) {
                    atMost += term;
                    term *= k * (1 - rate) / ((count - k + 1) * rate);
                }
                low = atMost > TAIL ? rate : low;
                high = atMost > TAIL ? high : rate;
            }
            return high;
        }

        private void putInto(Map<String, Double> figures, String name) {
            figures.put(name + "Errors", (double) errors);
            figures.put(name + "ErrorRate", value());
            figures.put(name + "ErrorRateLow", low());
            figures.put(name + "ErrorRateHigh", high());
        }
    }

    /** From each step's true and decided class, as places in the names. */
    static SymbolErrors of(List<String> names, int[] labels, int[] decisions) {
        int[] levels = levels(names);
        int bits = Integer.numberOfTrailingZeros(names.size());
        boolean coded = names.size() == 2
                || (names.size() == 1 << bits && names.stream().allMatch(SymbolErrors::isNumber));
        long wrongBits = IntStream.range(0, labels.length)
                .mapToLong(i -> Integer.bitCount(gray(levels[labels[i]]) ^ gray(levels[decisions[i]])))
                .sum();
        // The highest bit is the same in a Gray code and in a binary one, and the others differ by linear sums.
        OptionalInt generator = IntStream.range(0, bits)
                .flatMap(bit -> register(Arrays.stream(labels)
                                .limit(CHECKED_SYMBOLS)
                                .map(label -> gray(levels[label]) >> bit & 1)
                                .toArray())
                        .stream())
                .min();
        return new SymbolErrors(
                new Rate(
                        IntStream.range(0, labels.length)
                                .filter(i -> labels[i] != decisions[i])
                                .count(),
                        labels.length),
                Optional.of(new Rate(wrongBits, (long) bits * labels.length)).filter(rate -> coded),
                generator);
    }

    private static boolean isNumber(String name) {
        return name.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    }

    /** Each class's place in the order of their values. */
    private static int[] levels(List<String> names) {
        List<String> sorted = names.stream().allMatch(SymbolErrors::isNumber)
                ? names.stream()
                        .sorted(Comparator.comparingDouble(Double::parseDouble))
                        .toList()
                : names;
        return names.stream().mapToInt(sorted::indexOf).toArray();
    }

    private static int gray(int level) {
        return level ^ level >> 1;
    }

    /** The algorithm of Berlekamp and Massey. For n random bits, the shortest register is about n / 2 long. */
    private static OptionalInt register(int[] bits) {
        int[] taps = new int[bits.length + 1];
        taps[0] = 1;
        int[] earlier = taps.clone();
        int length = 0;
        int grewAt = -1;
        int changes = 0;
        for (int n = 0; n < bits.length; n++) {
            int miss = 0;
            for (int i = 0; i <= length; i++) {
                miss ^= taps[i] & bits[n - i];
            }
            if (miss == 1) {
                int[] before = taps.clone();
                for (int i = n - grewAt; i < taps.length; i++) {
                    taps[i] ^= earlier[i - n + grewAt];
                }
                if (2 * length <= n) {
                    length = n + 1 - length;
                    grewAt = n;
                    earlier = before;
                }
            }
            changes += n > 0 ? bits[n] ^ bits[n - 1] : 0;
            if (n >= 2 * length + CONFIRMING_BITS && changes >= LEAST_CHANGES * n) {
                return OptionalInt.of(length);
            }
        }
        return OptionalInt.empty();
    }

    /** Under keys such as {@code testBitErrors} and {@code testBitErrorRate}, whose interval ends in {@code Low} and {@code High}. */
    public Map<String, Double> asMap(String part) {
        Map<String, Double> figures = new LinkedHashMap<>();
        symbols.putInto(figures, part + "Symbol");
        bits.ifPresent(rate -> rate.putInto(figures, part + "Bit"));
        return figures;
    }

    /** What to say if the symbols can be told without receiving them. */
    public Optional<String> warning() {
        return generatorLength.stream()
                .mapToObj(length ->
                        "the labels come from a short pseudo-random generator (PRBS): each follows from the " + length
                                + " before it. A network can learn that rule in place of the channel, so the error rate may be too good."
                                + " Send truly random symbols, or those of a Mersenne twister")
                .findFirst();
    }
}
