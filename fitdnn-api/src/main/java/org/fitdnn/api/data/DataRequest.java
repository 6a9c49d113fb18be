package org.fitdnn.api.data;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Parameter;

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

    /** The same request with another value for one of the {@link DataOptions}. */
    public <T> DataRequest with(Parameter<T> option, T value) {
        Map<String, String> texts = new HashMap<>();
        for (Parameter<?> each : DataOptions.all()) {
            options.given(each).ifPresent(given -> texts.put(each.name(), given.toString()));
        }
        texts.put(option.name(), String.valueOf(value));
        return new DataRequest(Arguments.of(DataOptions.all(), texts), schema);
    }

    /** Whether the rows are to be steps in time. A horizon, a lag or a column of sequences says so too. */
    public boolean wantsSeries() {
        return targetShift() != 0
                || options.get(DataOptions.SERIES)
                || !options.get(DataOptions.SEQUENCE).isEmpty();
    }

    /** How many rows after its own a step finds its target: the horizon, or minus the lag. */
    public int targetShift() {
        int horizon = options.get(DataOptions.HORIZON);
        int lag = options.get(DataOptions.LAG);
        if (horizon > 0 && lag > 0) {
            throw new BadInputException(
                    "--horizon takes the target from a later row, and --lag from an earlier one; give one of them");
        }
        return horizon - lag;
    }

    /**
     * The value of {@link DataOptions#READING}. A run stores every option of its release, and is known by the ones that
     * it lacks: 0.1.0 had no {@code reading}, and the release that brought format 2 had no {@code lag}.
     */
    public String reading() {
        boolean stored = Stream.of(
                        DataOptions.GOAL,
                        DataOptions.INVERT,
                        DataOptions.MIRROR,
                        DataOptions.TIMEOUT,
                        DataOptions.CACHE)
                .allMatch(option -> options.given(option).isPresent());
        String named = options.given(DataOptions.READING).orElse(stored ? "0.1.0" : "current");
        return named.equals("current")
                        && stored
                        && options.given(DataOptions.LAG).isEmpty()
                ? "format-2"
                : named;
    }

    /** Whether files are to give the samples that they gave in 0.1.0, so that its runs can go on. */
    public boolean hasReleasedRules() {
        return reading().equals("0.1.0");
    }

    /** Whether files are read by today's rules, and not as a run of an earlier release read them. */
    public boolean hasCurrentRules() {
        return reading().equals("current");
    }

    public DataRequest forModel(Schema modelSchema) {
        return new DataRequest(options, Optional.of(modelSchema));
    }
}
