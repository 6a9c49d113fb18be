package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.Weights;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Prints the loss and its gradient in float64, as the mean over the rows of a file.")
final class ShowGradient extends ModelAction {
    @Option(names = "--input", required = true, paramLabel = "FILE", description = "one input in each row")
    private Path input = Path.of("");

    @Option(
            names = "--target",
            required = true,
            paramLabel = "FILE",
            description = "one target in each row: P numbers, for a class 1 at its place and 0 elsewhere")
    private Path target = Path.of("");

    @Option(names = "--check", description = "compare with finite differences")
    private boolean check;

    ShowGradient() {
        super(joined(SOLVING, Options.ESTIMATOR));
    }

    @Override
    public Integer call() {
        Model model = stored();
        announceHardware(given());
        Schema schema =
                Schema.regression(model.schema().features(), model.schema().outputs());
        Dataset samples = Dataset.of(schema, all(readInputs(input, model)), all(readTargets(model)));
        Gradient gradient = fitdnn().gradient(model, samples, given());
        Weights weights = gradient.weights();
        Map<String, Object> json = Output.record(
                "loss",
                gradient.loss(),
                "inputWeights",
                Output.rows(weights.input()),
                "modulations",
                weights.modulations().stream().map(Output::rows).toList(),
                "biases",
                Output.rows(weights.biases()),
                "outputWeights",
                Output.rows(weights.output()));
        String text = String.format(
                Locale.ROOT,
                "loss: %.12g%nnorm of the gradient: %.12g (--json prints its entries)%n",
                gradient.loss(),
                Math.sqrt(Arrays.stream(weights.flatten()).map(v -> v * v).sum()));
        if (check) {
            Gradient differences =
                    fitdnn().gradient(model, samples, given().with(Options.ESTIMATOR, "finite-difference"));
            json.put(
                    "check",
                    Output.record(
                            "cosine",
                            gradient.cosine(differences),
                            "largestDifference",
                            gradient.largestDifference(differences)));
            text += String.format(
                    Locale.ROOT,
                    "cosine with finite differences: %.10f%nlargest difference: %.3g",
                    gradient.cosine(differences),
                    gradient.largestDifference(differences));
        }
        return print(json, text);
    }

    private Dataset readTargets(Model model) {
        try {
            return readRows(target, Schema.unlabelled(model.schema().outputs()));
        } catch (BadInputException e) {
            if (model.schema().goal() != Goal.CLASSIFICATION) {
                throw e;
            }
            throw new BadInputException(
                    e.getMessage() + ". A target is 1 at its class's place and 0 elsewhere, in the order "
                            + String.join(", ", model.schema().outputNames()),
                    e);
        }
    }

    private static double[][] all(Dataset rows) {
        return IntStream.range(0, rows.size()).mapToObj(rows::input).toArray(double[][]::new);
    }
}
