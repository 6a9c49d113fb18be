package org.fitdnn.training;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;

/**
 * The {@link RowKeys keys} of a data set that lie below a limit. Since the key alone decides, a row that was passed over here
 * is passed over in any other data too, and those below the limit are a fair sample of both.
 */
final class RowSketch {
    private static final int MOST_KEYS = 4096;

    /** A model of many inputs is large anyway, and can afford more. */
    private static final int KEYS_PER_INPUT = 16;

    private static final int LONGEST_RUN = 64;

    /** Runs of steps are made longer until no more than this share of them repeat. */
    private static final double RARE = 0.01;

    /** So many rows are enough to rule a length of run out, or to count a column's values. */
    private static final int HEAD = 4096;

    private static final int FEW_VALUES = 32;

    /** A sketch, with a hash of all rows in their order. */
    record Made(RowSketch sketch, long digest) {}

    private final int run;
    private final long limit;

    /** The share of rows that new data would have in common with these. */
    private final double chance;

    /** The lower halves of the keys, ascending. */
    private final int[] keys;

    private RowSketch(int run, long limit, double chance, int[] keys) {
        this.run = run;
        this.limit = limit;
        this.chance = chance;
        this.keys = keys;
    }

    static Made of(Dataset rows) {
        boolean series = rows.sequenceStarts().length > 0;
        for (int run = 1; ; run *= 2) {
            boolean last = !series || run == LONGEST_RUN;
            if (!last && rows.size() > HEAD && new Smallest(rows, HEAD, run).repeats() > RARE) {
                continue;
            }
            Smallest found = new Smallest(rows, rows.size(), run);
            double repeats = found.repeats();
            if (last || repeats <= RARE) {
                // Rows of measurements that repeat are copies, and no work of chance.
                double chance = series || (repeats > 0 && hasFewValues(rows)) ? repeats : 0;
                int[] halves = Arrays.stream(found.keys, 0, found.size)
                        .mapToInt(key -> (int) key)
                        .sorted()
                        .toArray();
                return new Made(new RowSketch(run, found.limit, chance, halves), found.digest);
            }
        }
    }

    static long digest(Dataset rows) {
        return RowKeys.forEach(rows, rows.size(), 1, 0, key -> {});
    }

    private static boolean hasFewValues(Dataset rows) {
        double[][] head = IntStream.range(0, Math.min(rows.schema().image() == null ? HEAD : 0, rows.size()))
                .mapToObj(rows::input)
                .toArray(double[][]::new);
        return head.length > 0
                && IntStream.range(0, rows.schema().features())
                        .allMatch(column -> Arrays.stream(head)
                                        .mapToDouble(row -> row[column])
                                        .distinct()
                                        .count()
                                <= FEW_VALUES);
    }

    /** The share of these rows that the sketch holds, or 0 if that is within three deviations of chance. */
    double shareOf(Dataset rows, int unscored) {
        long[] checkedAndHeld = new long[2];
        RowKeys.forEach(rows, rows.size(), run, unscored, key -> {
            if (key <= limit) {
                checkedAndHeld[0]++;
                checkedAndHeld[1] += Arrays.binarySearch(keys, (int) key) >= 0 ? 1 : 0;
            }
        });
        double checked = Math.max(1, checkedAndHeld[0]);
        double share = checkedAndHeld[1] / checked;
        // Runs overlap, so they repeat in clusters. The chance is itself an estimate.
        double variance = chance * (1 - chance) * run * (1 / checked + 2.0 / keys.length);
        return share > chance + 3 * Math.sqrt(variance) ? share : 0;
    }

    /** One sketch for two, if both hold all their rows and it stays small. */
    Optional<RowSketch> union(RowSketch other) {
        if (run != other.run || Math.min(limit, other.limit) < Long.MAX_VALUE) {
            return Optional.empty();
        }
        int[] both = IntStream.concat(Arrays.stream(keys), Arrays.stream(other.keys))
                .distinct()
                .sorted()
                .toArray();
        double fresh = (double) (both.length - keys.length) / other.keys.length;
        return Optional.of(new RowSketch(run, limit, Math.min(1, chance + fresh * other.chance), both))
                .filter(union -> both.length <= MOST_KEYS);
    }

    boolean hasRowsOf(RowSketch other) {
        return run == other.run && limit == other.limit && Arrays.equals(keys, other.keys);
    }

    String toText() {
        ByteBuffer bytes = ByteBuffer.allocate(Integer.BYTES * keys.length);
        bytes.asIntBuffer().put(keys);
        return run + ":" + Long.toHexString(limit) + ":" + chance + ":"
                + Base64.getEncoder().encodeToString(bytes.array());
    }

    static RowSketch parse(String text) {
        String[] parts = text.split(":", -1);
        if (parts.length != 4 || Integer.parseInt(parts[0]) < 1 || Integer.parseInt(parts[0]) > LONGEST_RUN) {
            throw new IllegalArgumentException("no sketch");
        }
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(parts[3]));
        int[] keys = new int[bytes.capacity() / Integer.BYTES];
        bytes.asIntBuffer().get(keys);
        return new RowSketch(
                Integer.parseInt(parts[0]), Long.parseLong(parts[1], 16), Double.parseDouble(parts[2]), keys);
    }

    /** The smallest different keys of the first rows, ascending, and how often each came. */
    private static final class Smallest {
        private final long[] keys;
        private final int[] counts;
        private final long digest;
        private int size;
        private long limit = Long.MAX_VALUE;

        Smallest(Dataset rows, int count, int run) {
            long most =
                    Math.max(MOST_KEYS, (long) KEYS_PER_INPUT * rows.schema().features());
            keys = new long[(int) Math.min(count, most) + 1];
            counts = new int[keys.length];
            digest = RowKeys.forEach(rows, count, run, 0, this::add);
        }

        private void add(long key) {
            if (key > limit) {
                return;
            }
            int found = Arrays.binarySearch(keys, 0, size, key);
            if (found >= 0) {
                counts[found]++;
                return;
            }
            int at = -found - 1;
            System.arraycopy(keys, at, keys, at + 1, size - at);
            System.arraycopy(counts, at, counts, at + 1, size - at);
            keys[at] = key;
            counts[at] = 1;
            if (++size == keys.length) {
                limit = keys[--size] - 1;
            }
        }

        /** The share of rows that have a twin, which is also the chance that a new row has one (Good and Turing). */
        double repeats() {
            return (double) Arrays.stream(counts, 0, size).filter(n -> n > 1).sum()
                    / Math.max(1, Arrays.stream(counts, 0, size).sum());
        }
    }
}
