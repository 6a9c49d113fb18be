package org.fitdnn.api.data;

import java.util.List;
import org.fitdnn.api.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * What the numbers of a sample mean. A model keeps the schema of its training data, and reads new files by it.
 *
 * @param features M
 * @param featureNames the column names, or an empty list if the inputs have none
 * @param image the shape of the inputs, or null if they are not images
 * @param goal what the targets are
 * @param outputs P
 * @param outputNames the class names or target columns, or an empty list if the outputs have none
 * @param labelColumn the column that held the class in a table, or an empty string
 * @param encoding how a table's words and gaps become inputs
 */
public record Schema(
        int features,
        List<String> featureNames,
        @Nullable ImageShape image,
        Goal goal,
        int outputs,
        List<String> outputNames,
        String labelColumn,
        Encoding encoding) {

    public Schema {
        featureNames = List.copyOf(featureNames);
        outputNames = List.copyOf(outputNames);
        if ((!featureNames.isEmpty() && featureNames.size() != features)
                || (image != null && image.size() != features)) {
            throw new BadInputException("the column names or the image shape do not fit " + features + " features");
        }
        if ((goal == Goal.CLASSIFICATION || !outputNames.isEmpty()) && outputNames.size() != outputs) {
            throw new BadInputException(outputNames.size() + " names do not fit " + outputs + " outputs");
        }
        if (!encoding.columns().isEmpty() && encoding.width() != features) {
            throw new BadInputException("the columns and their words do not fit " + features + " features");
        }
    }

    /** For inputs that are numbers as written. */
    public Schema(
            int features,
            List<String> featureNames,
            @Nullable ImageShape image,
            Goal goal,
            int outputs,
            List<String> outputNames,
            String labelColumn) {
        this(features, featureNames, image, goal, outputs, outputNames, labelColumn, Encoding.NONE);
    }

    /** Unnamed inputs that belong to named classes. */
    public static Schema classification(int features, List<String> classNames) {
        return new Schema(features, List.of(), null, Goal.CLASSIFICATION, classNames.size(), classNames, "");
    }

    /** Unnamed inputs and unnamed real targets. */
    public static Schema regression(int features, int outputs) {
        return new Schema(features, List.of(), null, Goal.REGRESSION, outputs, List.of(), "");
    }

    /** Unnamed inputs and no targets. */
    public static Schema unlabelled(int features) {
        return new Schema(features, List.of(), null, Goal.NONE, 0, List.of(), "");
    }

    /** The same inputs, for samples that are only to be predicted. */
    public Schema withoutTargets() {
        return new Schema(features, featureNames, image, Goal.NONE, 0, List.of(), labelColumn, encoding);
    }

    public Schema withImage(ImageShape shape) {
        return new Schema(features, featureNames, shape, goal, outputs, outputNames, labelColumn, encoding);
    }

    /** The same inputs, which are then not taken for pixels. */
    public Schema withoutImage() {
        return new Schema(features, featureNames, null, goal, outputs, outputNames, labelColumn, encoding);
    }

    /** The same targets, with the inputs that these columns give. */
    public Schema withEncoding(Encoding columns) {
        return new Schema(
                columns.width(), columns.featureNames(), null, goal, outputs, outputNames, labelColumn, columns);
    }
}
