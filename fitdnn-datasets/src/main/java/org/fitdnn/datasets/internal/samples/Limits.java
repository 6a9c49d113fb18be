package org.fitdnn.datasets.internal.samples;

import java.util.Locale;
import org.fitdnn.api.BadInputException;

/** Bounds on what a file may ask for. They lie far above real use, and are checked before memory is taken. */
public final class Limits {
    public static final int MOST_FEATURES = 1 << 24;
    public static final int MOST_CLASSES = 10_000;

    /** The data does not fit into the heap. */
    public static final class TooLittleMemory extends BadInputException {
        /** A file's arrays and the samples made from them are both in memory for a while, and a run needs room too. */
        private TooLittleMemory(double bytes) {
            super(String.format(
                    Locale.ROOT,
                    "it needs %,.0f MiB or more of memory, and data may take %,d MiB; ask for a larger heap with FITDNN_OPTS=-Xmx%.0fm",
                    bytes / (1 << 20),
                    memory() >> 20,
                    256 * Math.ceil(3 * bytes / (256 << 20))));
        }
    }

    private Limits() {}

    /** Data may fill this much of the heap. */
    public static long memory() {
        return Runtime.getRuntime().maxMemory() / 10 * 6;
    }

    public static void requireMemory(double bytes) {
        if (bytes > memory()) {
            throw new TooLittleMemory(bytes);
        }
    }

    /** The length of one array. */
    public static int arrayLength(double bytes) {
        if (bytes < 0 || bytes > Integer.MAX_VALUE - 8) {
            throw new BadInputException("it claims an array of more than 2 GiB, which is the limit");
        }
        requireMemory(bytes);
        return (int) bytes;
    }
}
