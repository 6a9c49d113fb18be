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
            Parameter.text("label", "", "the column, array or file that holds the targets");
    public static final Parameter<String> TEST_LABEL =
            Parameter.text("test-label", "", "the file of targets for test-data, if label names a file");
    public static final Parameter<String> FEATURES =
            Parameter.text("features", "", "the columns or the array that hold the inputs");
    public static final Parameter<String> GOAL =
            Parameter.text("goal", "auto", "what the targets are").oneOf("auto", "classification", "regression");
    public static final Parameter<Boolean> SERIES =
            Parameter.flag("series", false, "the rows are consecutive steps in time");
    public static final Parameter<Integer> HORIZON = Parameter.integer(
                    "horizon", 0, "forecast the label's column so many rows ahead; 0 for no forecast")
            .between(0, 1_000_000);
    public static final Parameter<Integer> LAG = Parameter.integer(
                    "lag", 0, "the target is the label of so many rows before, as an equaliser needs")
            .between(0, 1_000_000);
    public static final Parameter<String> SEQUENCE =
            Parameter.text("sequence", "", "the column that tells the sequences of a series apart");
    public static final Parameter<String> MISSING = Parameter.text(
                    "missing", "refuse", "what to do with gaps in the data")
            .oneOf("refuse", "skip", "mean");
    public static final Parameter<String> HEADER = Parameter.text(
                    "header", "auto", "whether a table's first row names its columns")
            .oneOf("auto", "yes", "no");
    public static final Parameter<String> DECIMAL =
            Parameter.text("decimal", "auto", "a table's decimal mark").oneOf("auto", "point", "comma");
    public static final Parameter<String> SHEET = Parameter.text("sheet", "", "the sheet of a workbook");
    public static final Parameter<String> READING = Parameter.text(
                    "reading", "current", "whose rules to read files by; a stored run keeps those of its release")
            .oneOf("current", "0.1.0", "format-2");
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

    /** Whether a value of {@link #LABEL} is the name of a file of targets, unless the data has a column of that name. */
    public static boolean namesFile(String label) {
        return label.matches("(?i).+\\.(csv|tsv|txt|dat|lvm|npy|wav)(\\.gz)?");
    }

    public static List<Parameter<?>> all() {
        return List.of(
                DATA,
                TEST_DATA,
                LABEL,
                TEST_LABEL,
                FEATURES,
                GOAL,
                SERIES,
                HORIZON,
                LAG,
                SEQUENCE,
                MISSING,
                HEADER,
                DECIMAL,
                SHEET,
                READING,
                INVERT,
                DOWNLOAD,
                MIRROR,
                TIMEOUT,
                CACHE);
    }
}
