package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.FitPage;
import org.fitdnn.devices.DeviceFit;
import org.fitdnn.devices.FittedDevice;
import org.fitdnn.devices.Interpolation;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.training.RunFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Fits a device file's parameters to a measured trace, and writes the fitted file and a page.")
final class Fit extends Action {
    private static final String DEVICE = "device.toml";

    @Parameters(paramLabel = "DEVICE.toml", description = "a device file whose free parameters have fit = true")
    private Path file = Path.of("");

    @Mixin
    private TraceOptions traces = new TraceOptions();

    @Option(
            names = "--settle",
            paramLabel = "N",
            description = "the first N samples of a trace set its initial state, and are not scored")
    private int settle;

    @Option(
            names = "--interpolation",
            paramLabel = "KIND",
            description = "the drive between samples: band-limited, linear or hold; by default the one that fits best")
    private @Nullable String interpolation;

    @Option(
            names = "--delay",
            paramLabel = "SECONDS",
            description = "by how much the response's channel lags the drive's; by default it is found")
    private @Nullable Double delay;

    @Option(names = "--out", paramLabel = "DIR", description = "the folder for device.toml and report.html")
    private @Nullable Path out;

    @Option(names = "--overwrite", description = "replace a device.toml that is there")
    private boolean overwrite;

    Fit() {
        super(List.of());
    }

    @Override
    public Integer call() {
        Path folder = out == null ? Output.newFolder("fit") : out;
        Path fittedFile = folder.resolve(DEVICE);
        DeviceFit fit = DeviceFit.of(fitdnn().catalog(), file).settle(settle);
        if (interpolation != null) {
            fit = fit.interpolation(Interpolation.named(interpolation));
        }
        if (delay != null) {
            fit = fit.delay(delay);
        }
        Path report = new Destinations(this).reportIn(folder, "fit");
        new Destinations(this).requireFree(List.of(fittedFile), overwrite);
        TraceOptions.Parts parts = traces.read(fitdnn().catalog(), err());
        FittedDevice fitted = fit.to(parts.train());
        fitted.warnings().forEach(warning -> err().println("warning: " + warning));
        Optional<FittedDevice.FreeRun> test = test(fitted, parts, fittedFile);
        Draft.write(folder, List.of(), draft -> {
            AtomicFiles.write(draft.resolve(DEVICE), fitted.deviceFile());
            FitPage.write(draft.resolve(RunFolder.REPORT), String.valueOf(file.getFileName()), fitted, test);
        });

        Map<String, Object> json = Output.record(
                "parameters", estimates(fitted), "trainRmse", fitted.training().rmse());
        test.ifPresent(run -> json.put("testRmse", run.rmse()));
        json.putAll(Output.record(
                "delay", fitted.delay().map(FittedDevice.Estimate::value).orElse(0.0),
                "indistinguishable", fitted.indistinguishable(),
                "interpolation", fitted.interpolation().label(),
                "residualsAreCorrelated", fitted.residualsAreCorrelated(),
                "warnings", fitted.warnings(),
                "device", fittedFile.toString(),
                "report", report.toString()));
        return print(json, summary(fitted, test) + "device: " + fittedFile + "\nreport: " + report);
    }

    /** A fit that fails on its test trace is still worth keeping, though not in the place of an earlier one. */
    private static Optional<FittedDevice.FreeRun> test(FittedDevice fitted, TraceOptions.Parts parts, Path fittedFile) {
        try {
            return parts.test().map(fitted::test);
        } catch (RuntimeException e) {
            if (!Files.exists(fittedFile)) {
                AtomicFiles.write(fittedFile, fitted.deviceFile());
            }
            throw e;
        }
    }

    /** JSON has no infinity, so a parameter that cannot be determined has the error null. */
    private static Map<String, Object> estimates(FittedDevice fitted) {
        Map<String, Object> estimates = new LinkedHashMap<>();
        fitted.parameters()
                .forEach((name, estimate) -> estimates.put(
                        name,
                        Output.record(
                                "value", estimate.value(),
                                "error", Double.isFinite(estimate.error()) ? estimate.error() : null,
                                "unit", estimate.unit())));
        return estimates;
    }

    private static String summary(FittedDevice fitted, Optional<FittedDevice.FreeRun> test) {
        StringBuilder text = new StringBuilder();
        fitted.parameters()
                .forEach((name, estimate) -> text.append(name)
                        .append(" = ")
                        .append(FitPage.written(estimate))
                        .append('\n'));
        fitted.delay()
                .ifPresent(lag -> text.append("delay between the channels: ")
                        .append(FitPage.written(lag))
                        .append('\n'));
        if (fitted.residualsAreCorrelated()) {
            text.append("The residuals are correlated in time, and the standard errors allow for that.\n");
        }
        String unit = fitted.equations().output().unit();
        text.append("drive between samples: ")
                .append(fitted.interpolation().label())
                .append('\n');
        text.append(rmse("train", fitted.training(), unit));
        test.ifPresent(run -> text.append(rmse("test", run, unit)));
        return text.toString();
    }

    private static String rmse(String part, FittedDevice.FreeRun run, String unit) {
        return String.format(Locale.ROOT, "%s RMSE: %.3g %s", part, run.rmse(), unit)
                        .strip() + "\n";
    }
}
