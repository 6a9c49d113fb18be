package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.Capture;
import org.fitdnn.hardware.Labs;
import org.fitdnn.hardware.Playback;
import org.fitdnn.hardware.SimulatedBench;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description =
                "Plays an export in volts on a simulated bench with hidden errors, and writes its oscilloscope's recording.")
final class Rehearse extends Action {
    @Parameters(paramLabel = "DIR", description = "the folder that export --format volts wrote")
    private Path folder = Path.of("");

    @Option(
            names = "--lab",
            required = true,
            paramLabel = "FILE.toml",
            description = "the bench is drawn within the errors of this lab")
    private Path lab = Path.of("");

    @Option(names = "--device", paramLabel = "N", description = "the bench's serial number (default: 1)")
    private int serial = 1;

    @Option(names = "--out", required = true, paramLabel = "FILE.csv", description = "the recording to write")
    private Path out = Path.of("");

    @Option(names = "--overwrite", description = "replace a file that is there")
    private boolean overwrite;

    Rehearse() {
        super(List.of());
    }

    @Override
    public Integer call() {
        Playback playback = Playback.open(fitdnn(), folder);
        Measure.requireExportSpared(folder, List.of(out));
        new Destinations(this).requireFree(List.of(out), overwrite);
        Capture capture = new SimulatedBench(fitdnn(), playback.model(), Labs.read(fitdnn(), lab), serial)
                .apply(playback.volts());
        Csv.write(
                out,
                List.of("time", "CH1"),
                IntStream.range(0, capture.size()).mapToObj(i -> List.of(capture.time(i), (float) capture.volts(i))));
        return print(
                Output.record("trace", out.toString(), "samples", capture.size(), "sampleRate", 1 / capture.step()),
                String.format(
                        Locale.ROOT,
                        "recording of a simulated bench: %s (%d samples at %.3g per second)",
                        out,
                        capture.size(),
                        1 / capture.step()));
    }
}
