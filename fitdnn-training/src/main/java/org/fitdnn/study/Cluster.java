package org.fitdnn.study;

import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;

/** Runs trials on other machines. The module fitdnn-spark offers one as a service. */
public interface Cluster {
    /**
     * Runs the trials, and records each in the folder as it ends.
     *
     * @param master the cluster's address
     * @param plugins the jars or folders that the trials need
     * @param finished told of each trial after it has been recorded
     */
    void run(
            String master,
            List<Path> plugins,
            List<Trial> trials,
            StudyFolder folder,
            BiConsumer<Trial, Outcome> finished);
}
