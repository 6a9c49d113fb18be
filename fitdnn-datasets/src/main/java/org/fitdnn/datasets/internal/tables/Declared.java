package org.fitdnn.datasets.internal.tables;

/** What a file's format says that a column holds. */
public enum Declared {
    /** It does not say. */
    NOTHING,
    /** Numbers, with {@code ?} for a gap. */
    NUMBERS,
    /** Words from a list, even if they look like numbers, with {@code ?} for a gap. */
    WORDS,
    /** Any text, with {@code ?} for a gap. */
    TEXT,
    /** A duration in days, as a spreadsheet keeps it. */
    DAYS;

    boolean marksItsGaps() {
        return this == NUMBERS || this == WORDS || this == TEXT;
    }
}
