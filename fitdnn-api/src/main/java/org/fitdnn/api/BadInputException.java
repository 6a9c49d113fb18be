package org.fitdnn.api;

/** A setting or a file is wrong. The message names the culprit, the cause and the remedy. */
public class BadInputException extends RuntimeException {
    public BadInputException(String message) {
        super(message);
    }

    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
