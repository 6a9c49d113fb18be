package org.fitdnn.api.data;

import org.fitdnn.api.BadInputException;

/** A task's files are not on this machine. The message says how to get them. */
public final class MissingDataException extends BadInputException {
    public MissingDataException(String message) {
        super(message);
    }
}
