package org.fitdnn.datasets.internal.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Goal;

/** A {@code --label} that names a second file, which holds the targets. */
final class TargetFile {
    private TargetFile() {}

    /** It is looked for from the working folder, and then beside the inputs. A prediction needs none. */
    static Optional<Path> of(Path inputs, DataRequest request) {
        String label = request.options().get(DataOptions.LABEL);
        if (!DataOptions.namesFile(label)
                || request.schema().filter(model -> model.goal() == Goal.NONE).isPresent()) {
            return Optional.empty();
        }
        if (request.options().get(DataOptions.HORIZON) > 0) {
            throw new BadInputException(
                    "a forecast takes its targets from its inputs; for --horizon, put both into one file");
        }
        return Optional.of(Stream.of(
                        Path.of(label),
                        inputs.resolveSibling(label),
                        inputs.resolveSibling(Path.of(label).getFileName()))
                .filter(Files::isRegularFile)
                .findFirst()
                .orElseThrow(
                        () -> new BadInputException("there is no file " + label + " for its targets; check the path")));
    }
}
