package org.fitdnn.api.data;

import java.util.List;
import org.fitdnn.api.plugin.Parameter;

/** The settings that say where data is and how to read it. An empty text means "not given". */
public final class DataOptions {
    public static final Parameter<String> DATA =
            Parameter.text("data", "", "where the task's files are; without a task, your own data");
    public static final Parameter<String> TEST_DATA =
            Parameter.text("test-data", "", "a separate file or folder of test samples");
    public static final Parameter<String> LABEL =
            Parameter.text("label", "", "the column or array that holds the targets");
    public static final Parameter<String> FEATURES =
            Parameter.text("features", "", "the columns or the array that hold the inputs");
    public static final Parameter<String> GOAL =
            Parameter.text("goal", "auto", "what the targets are").oneOf("auto", "classification", "regression");
    public static final Parameter<Boolean> INVERT = Parameter.flag("invert", false, "swap dark and light in pictures");
    public static final Parameter<Boolean> DOWNLOAD =
            Parameter.flag("download", false, "fetch a missing task into the cache");
    public static final Parameter<String> MIRROR =
            Parameter.text("mirror", "", "the base URL to download from, in place of the publisher's");
    public static final Parameter<Integer> TIMEOUT = Parameter.integer(
                    "timeout", 30, "how long a download waits for a silent server")
            .in("s")
            .between(1, 86_400);
    public static final Parameter<String> CACHE = Parameter.text("cache", "", "the folder for downloaded tasks");

    private DataOptions() {}

    public static List<Parameter<?>> all() {
        return List.of(DATA, TEST_DATA, LABEL, FEATURES, GOAL, INVERT, DOWNLOAD, MIRROR, TIMEOUT, CACHE);
    }
}
