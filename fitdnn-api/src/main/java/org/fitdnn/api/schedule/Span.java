package org.fitdnn.api.schedule;

import org.fitdnn.api.BadInputException;

/**
 * A range of slots within a period, counted from 0.
 *
 * @param start its first slot
 * @param end the slot after its last
 */
public record Span(int start, int end) {
    public Span {
        if (start < 0 || end < start) {
            throw new BadInputException(
                    "the slots from " + start + " to " + end + " are no range: it needs 0 <= start <= end");
        }
    }

    public int length() {
        return end - start;
    }

    public boolean contains(int slot) {
        return slot >= start && slot < end;
    }
}
