package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Agreement;
import org.fitdnn.training.GradientCheck;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.ScheduleGradient;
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

    @Option(names = "--check", description = "compare with finite differences of the loss")
    private boolean check;

    ShowGradient() {
        super(joined(SOLVING, Options.ESTIMATOR));
    }

    @Override
    public Integer call() {
        Model model = stored();
        announceHardware(given());
        Dataset samples = samples(model);
        ScheduleGradient gradient = fitdnn().scheduleGradient(model, samples, given());
        Parameters weights = gradient.parameters();
        Schedule schedule = model.schedule();
        Map<String, Object> json = Output.record(
                "loss",
                gradient.loss(),
                "inputWeights",
                Output.rows(weights.input()),
                "modulations",
                schedule.isPaper()
                        ? weights.modulationsByLayer(schedule).stream()
                                .map(Output::rows)
                                .toList()
                        : Output.rows(weights.modulationsBySlot(schedule)),
                "biases",
                Output.rows(schedule.isPaper() ? weights.biasesByLayer(schedule) : weights.biases()),
                "outputWeights",
                Output.rows(weights.output()));
        String text = String.format(
                Locale.ROOT,
                "loss: %.12g%nnorm of the gradient: %.12g (--json prints its entries)%n",
                gradient.loss(),
                Math.sqrt(Arrays.stream(weights.flatten()).map(v -> v * v).sum()));
        if (check) {
            GradientCheck found = GradientCheck.of(
                    gradient,
                    model.foldedSchedule(),
                    model.stepping(),
                    fitdnn().configure(model, given()).solver(),
                    samples);
            Agreement agreement = found.agreement();
            json.put(
                    "check",
                    Output.record(
                            "cosine",
                            agreement.cosine(),
                            "largestDifference",
                            agreement.largestDifference(),
                            "weights",
                            agreement.entries(),
                            "clippedOutputs",
                            found.clippedOutputs()));
            text += String.format(
                    Locale.ROOT,
                    "cosine with finite differences of the loss: %.10f (over %d weights)%nlargest difference: %.3g%n",
                    agreement.cosine(),
                    agreement.entries(),
                    agreement.largestDifference());
            if (found.clippedOutputs() > 0) {
                text += found.clippedOutputs()
                        + " outputs are held by the clip. The loss is flat in them, but the gradient passes their error on as the paper does, so the two differ";
            }
        }
        return print(json, text);
    }

    private Dataset samples(Model model) {
        Dataset inputs = readInputs(input, model);
        double[][] targets = all(readTargets(model));
        int[] starts = inputs.sequenceStarts();
        Schema schema =
                Schema.regression(model.schema().features(), model.schema().outputs());
        if (starts.length == 0 || targets.length != inputs.size()) {
            return Dataset.of(schema, all(inputs), targets);
        }
        // Sequences may take turns in the file, and the targets stand in its order.
        int[] inFileOrder = IntStream.range(0, inputs.size())
                .boxed()
                .sorted(Comparator.comparingLong(step -> rowOf(inputs, step)))
                .mapToInt(step -> step)
                .toArray();
        double[][] own = new double[targets.length][];
        IntStream.range(0, own.length).forEach(row -> own[inFileOrder[row]] = targets[row]);
        return Dataset.of(schema, all(inputs), own).asSeries(starts);
    }

    private Dataset readTargets(Model model) {
        try {
            return readOwnData(
                            model.settings()
                                    .only(List.of(DataOptions.DECIMAL))
                                    .with(DataOptions.DATA, target.toString()),
                            Schema.unlabelled(model.schema().outputs()))
                    .train();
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
