package org.fitdnn.api.data;

import java.util.Map;
import java.util.Optional;
import org.fitdnn.api.plugin.Arguments;

/**
 * What to load.
 *
 * @param options the values of the {@link DataOptions}
 * @param schema the schema of the model that will read the samples, if there is one. The result must then have its
 *     columns, image size and classes in its order, or {@link Goal#NONE} if the files hold no targets
 */
public record DataRequest(Arguments options, Optional<Schema> schema) {
    /** A request from option names and values, such as {@code Map.of("data", "iris.csv")}. */
    public static DataRequest of(Map<String, String> options) {
        return new DataRequest(Arguments.of(DataOptions.all(), options), Optional.empty());
    }

    public DataRequest forModel(Schema modelSchema) {
        return new DataRequest(options, Optional.of(modelSchema));
    }
}
