package org.fitdnn.cli.internal.python;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.cli.internal.report.FiguresPage;
import org.fitdnn.cli.internal.report.FitPage;
import org.fitdnn.cli.internal.report.MeasurePage;
import org.fitdnn.cli.internal.report.ProbePage;
import org.fitdnn.cli.internal.report.RunReport;
import org.fitdnn.devices.FittedDevice;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.devices.Probe;
import org.fitdnn.hardware.BenchTuning;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.jspecify.annotations.Nullable;

/** The command's reports. Python calls them through here, so that the compiler notices when they change. */
public final class Pages {
    private Pages() {}

    public static void run(Fitdnn fitdnn, Run run, Split split, RunFolder folder) {
        RunReport.write(fitdnn, run, split, folder);
    }

    /** A training into a folder, which is complete only with its report. */
    public static Run train(Fitdnn fitdnn, Settings settings, Data data, Link link, RunFolder folder) {
        return folder.complete(() -> {
            Run run = fitdnn.train(settings, data, link, folder);
            run(fitdnn, run, link.split(), folder);
            return run;
        });
    }

    /** The page of the best capture. One that was taken before the tuning was resumed has its page already. */
    public static void tuning(Path folder, BenchTuning tuning) {
        tuning.measurement()
                .ifPresent(found -> MeasurePage.write(
                        folder.resolve(RunFolder.REPORT),
                        "capture " + tuning.bestCapture().orElseThrow().epoch(),
                        found,
                        tuning.captures()));
    }

    public static void figures(Path file, FiguresPage page) {
        page.write(file);
    }

    public static void probe(Path file, String spec, Neuron neuron, Probe probe) {
        ProbePage.write(file, spec, neuron, probe, List.of("operating point: " + OperatingPoints.describe(neuron)));
    }

    public static void fit(Path file, String name, FittedDevice fitted, FittedDevice.@Nullable FreeRun test) {
        FitPage.write(file, name, fitted, Optional.ofNullable(test));
    }
}
