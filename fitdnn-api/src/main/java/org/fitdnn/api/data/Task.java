package org.fitdnn.api.data;

/** A named source of data. */
@FunctionalInterface
public interface Task {
    /** The name of the task that reads the user's own files with whichever {@link DataReader} recognises them. */
    String OWN_DATA = "own-data";

    /**
     * Finds and reads the data.
     *
     * @throws BadInputException if it is missing or damaged, saying how to get it
     */
    Data load(DataRequest request);
}
