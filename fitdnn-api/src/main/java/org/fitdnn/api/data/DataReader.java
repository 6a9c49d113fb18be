package org.fitdnn.api.data;

import java.io.IOException;
import java.nio.file.Path;

/** Reads one file format. */
public interface DataReader {
    /** Whether a file or folder is in this format, judged by its content and not by its name. */
    boolean recognises(Path path) throws IOException;

    /**
     * Reads all of it, or nothing.
     *
     * @throws org.fitdnn.api.BadInputException naming the file and the cause
     */
    Data read(Path path, DataRequest request) throws IOException;
}
