package org.fitdnn.contract;

import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;

/** One thing that must hold for a plug-in. */
public final class Check {
    private final String name;
    private final Runnable body;

    /** What a check throws when it finds a fault. */
    static final class Violation extends RuntimeException {
        Violation(String where) {
            super(where);
        }
    }

    Check(String name, Runnable body) {
        this.name = name;
        this.body = body;
    }

    public String name() {
        return name;
    }

    /** Empty if it holds; otherwise where and how it fails. */
    public Optional<String> run() {
        try {
            body.run();
            return Optional.empty();
        } catch (RuntimeException e) {
            return Optional.of(
                    e instanceof Violation || e instanceof NumericalException
                            ? String.valueOf(e.getMessage())
                            : "it threw " + e);
        }
    }

    static void require(boolean holds, Supplier<String> where) {
        if (!holds) {
            throw new Violation(where.get());
        }
    }

    /** Absolute below 1, and relative above. */
    static void requireClose(String what, double[] actual, double[] expected, double tolerance) {
        require(
                actual.length == expected.length,
                () -> what + " has " + actual.length + " values, not " + expected.length);
        IntStream.range(0, actual.length)
                .forEach(i -> require(
                        Math.abs(actual[i] - expected[i]) <= tolerance * Math.max(1, Math.abs(expected[i])),
                        () -> what + ": entry " + i + " is " + number(actual[i]) + ", but should be "
                                + number(expected[i])));
    }

    static String number(double value) {
        return String.format(Locale.ROOT, "%.7g", value);
    }
}
