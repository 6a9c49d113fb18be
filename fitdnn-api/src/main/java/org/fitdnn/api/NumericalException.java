package org.fitdnn.api;

/** A solve or a training run cannot go on. The message says where it stopped and what to try. */
public final class NumericalException extends RuntimeException {
    public NumericalException(String message) {
        super(message);
    }

    public NumericalException(String message, Throwable cause) {
        super(message, cause);
    }
}
