package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.ProbePage;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.devices.Probe;
import org.fitdnn.training.Options;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Shows one neuron on a page: its transfer curve, step response, states and operating point.")
final class ProbeNeuron extends Action {
    @Parameters(paramLabel = "NEURON", description = "as for --neuron, such as device:ring.toml or measured:curve.csv")
    private String spec = "";

    @Option(names = "--operating-point", paramLabel = "MODE", description = "auto or none, with the default of train")
    private @Nullable String mode;

    @Option(names = "--out", paramLabel = "DIR", description = "the folder for report.html")
    private @Nullable Path out;

    ProbeNeuron() {
        super(List.of());
    }

    @Override
    public Integer call() {
        Path report = new Destinations(this).reportIn(out == null ? Output.newFolder("probe") : out, "probe");
        Neuron neuron = fitdnn().catalog()
                .create(
                        Neuron.class,
                        OperatingPoints.spec(
                                fitdnn().catalog(),
                                spec,
                                Optional.ofNullable(mode).map(Options.OPERATING_POINT::parse)));
        Calibration known = OperatingPoints.calibration(neuron);
        known.warnings().forEach(warning -> err().println("warning: " + warning));
        Probe probe = new Probe(neuron);
        List<String> summary = List.of(
                "operating point: " + OperatingPoints.describe(neuron),
                "response time: " + inTime(probe.responseTime(), neuron),
                "suggested theta: " + inTime(OptionalDouble.of(probe.suggestedTheta()), neuron));
        ProbePage.write(report, spec, neuron, probe, summary);
        return print(
                Output.record(
                        "operatingPoint", known.point().asMap(),
                        "timeInSeconds", neuron.timeUnit().isPresent(),
                        "responseTime",
                                probe.responseTime().isPresent()
                                        ? probe.responseTime().getAsDouble()
                                        : null,
                        "suggestedTheta", probe.suggestedTheta(),
                        "warnings", known.warnings(),
                        "report", report.toString()),
                String.join("\n", summary) + "\nreport: " + report);
    }

    private static String inTime(OptionalDouble time, Neuron neuron) {
        if (time.isEmpty()) {
            return "none found";
        }
        String text = String.format(Locale.ROOT, "%.2g", time.getAsDouble());
        return neuron.timeUnit().isEmpty()
                ? text
                : String.format(
                        Locale.ROOT,
                        "%s (%.2g s)",
                        text,
                        time.getAsDouble() * neuron.timeUnit().getAsDouble());
    }
}
