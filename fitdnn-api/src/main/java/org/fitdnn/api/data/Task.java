package org.fitdnn.api.data;

import java.nio.file.Path;
import java.util.Optional;

/** A named source of data. */
@FunctionalInterface
public interface Task {
    /** The name of the task that reads the user's own files with whichever {@link DataReader} recognises them. */
    String OWN_DATA = "own-data";

    /**
     * Finds and reads the data.
     *
     * @throws org.fitdnn.api.BadInputException if it is missing or damaged, saying how to get it
     */
    Data load(DataRequest request);

    /** The file or folder that {@link #load} reads, if there is one, so that it can be sent to other machines. */
    default Optional<Path> source(DataRequest request) {
        return Optional.of(request.options().get(DataOptions.DATA))
                .filter(path -> !path.isEmpty())
                .map(Path::of);
    }
}
