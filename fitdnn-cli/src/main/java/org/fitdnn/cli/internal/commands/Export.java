package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Npy;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.Waveforms;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Writes a model as JSON, or as the signals to load into a generator.")
final class Export extends ModelAction {
    private static final int DEFAULT_SAMPLES_PER_SLOT = 8;

    @Option(names = "--format", paramLabel = "json|waveforms", description = "what to write (default: json)")
    private String format = "json";

    @Option(
            names = "--out",
            required = true,
            paramLabel = "PATH",
            description = "the JSON file, or the folder for the waveforms")
    private Path out = Path.of("");

    @Option(names = "--overwrite", description = "replace what is already there")
    private boolean overwrite;

    @Option(
            names = "--input",
            paramLabel = "FILE",
            description = "the inputs to make J for; by default, an input of zeros")
    private @Nullable Path input;

    @Option(names = "--sample-rate", paramLabel = "HZ", description = "samples per second (default: 8 per slot)")
    private @Nullable Double sampleRate;

    @Option(
            names = "--bits",
            paramLabel = "N",
            description = "the generator's resolution (default: the profile's, or 16)")
    private @Nullable Integer bits;

    @Option(
            names = "--time-unit",
            paramLabel = "SECONDS",
            description = "one unit of model time (default: the profile's, or 1e-9)")
    private @Nullable String timeUnit;

    Export() {
        super(List.of(Options.HARDWARE));
    }

    @Override
    public Integer call() {
        boolean json = Parameter.text("format", "", "")
                .oneOf("json", "waveforms")
                .parse(format)
                .equals("json");
        Model model = stored();
        Path main = json ? out : out.resolve("waveforms.csv");
        if (Files.isDirectory(main) || (!overwrite && Files.exists(main))) {
            throw new BadInputException(main + " already exists; choose another --out"
                    + (Files.isDirectory(main) ? "" : ", or replace it with --overwrite"));
        }
        if (!json) {
            return waveforms(model);
        }
        fitdnn().saveJson(model, out);
        return print(Map.of("out", out.toString()), "model: " + out);
    }

    private int waveforms(Model model) {
        Hardware hardware =
                fitdnn().hardware(given()).with(timeUnit == null ? Map.of() : Map.of("time-unit", timeUnit));
        Network network = model.folded();
        Architecture shape = network.architecture();
        Budget budget = Budget.of(shape, hardware.timeUnit());
        double rate = sampleRate == null ? DEFAULT_SAMPLES_PER_SLOT / budget.slotSeconds() : sampleRate;
        String depth = bits == null ? hardware.values().getOrDefault("drive.bits", "16") : bits.toString();
        Impairment generator = fitdnn().catalog()
                .create(
                        Impairment.class,
                        "drive.bits",
                        Map.of("bits", depth, "range", hardware.values().getOrDefault("drive.range", "0")));
        Dataset inputs = input == null
                ? Dataset.of(Schema.unlabelled(shape.inputs()), new double[1][shape.inputs()], new double[1][0])
                : readInputs(input, model);
        Waveforms waveforms = Waveforms.of(
                IntStream.range(0, inputs.size())
                        .mapToObj(row -> network.equation(inputs.input(row)))
                        .toList(),
                hardware.timeUnit(),
                rate,
                generator);
        double perSlot = rate * budget.slotSeconds();
        if (Math.abs(perSlot - Math.rint(perSlot)) > 1e-6) {
            err().printf(
                            Locale.ROOT,
                            "warning: a slot has %.3f samples, so its edges move by up to half a sample; a whole number avoids that%n",
                            perSlot);
        }
        Csv.write(
                out.resolve("waveforms.csv"),
                waveforms.columns(),
                Stream.of(Output.rows(waveforms.samples()))
                        .map(row -> Arrays.stream(row).boxed().toList()));
        Npy.write(out.resolve("waveforms.npy"), waveforms.samples());
        Npy.write(out.resolve("input-weights.npy"), network.weights().input());
        Npy.write(out.resolve("output-weights.npy"), network.weights().output());
        writeLoopsAndReadout(network, budget.slotSeconds());
        Map<String, Object> json = Output.record(
                "sampleRate",
                rate,
                "bits",
                Integer.valueOf(depth),
                "timeUnit",
                hardware.timeUnit(),
                "neuron",
                model.settings().get(Options.NEURON),
                "alpha",
                shape.alpha(),
                "x0",
                shape.x0(),
                "inputMap",
                shape.inputMap().label(),
                "output",
                shape.outputMap().label(),
                "budget",
                budget);
        AtomicFiles.write(out.resolve("bench.json"), Output.json(json) + "\n");
        return print(
                json,
                String.format(
                        Locale.ROOT,
                        "waveforms: %s (%d samples at %.4g per second, %s bits)%nlatency: %.4g s%ninferences per second: %.4g%nfibre: %.4g m in all, %.4g m in the longest loop%nsplitting loss: at least %.1f dB",
                        out,
                        waveforms.samples().numRows,
                        rate,
                        depth,
                        budget.latencySeconds(),
                        budget.inferencesPerSecond(),
                        budget.fibreMetres(),
                        budget.longestFibreMetres(),
                        budget.splittingLossDb()));
    }

    private void writeLoopsAndReadout(Network network, double slotSeconds) {
        Architecture shape = network.architecture();
        Csv.write(
                out.resolve("delays.csv"),
                List.of("loop", "slots", "seconds", "metres"),
                IntStream.range(0, shape.loops()).mapToObj(loop -> {
                    int delay = shape.delays().get(loop);
                    return List.of(
                            loop + 1, delay, delay * slotSeconds, delay * slotSeconds / Budget.FIBRE_SECONDS_PER_METRE);
                }));
        Csv.write(
                out.resolve("readout.csv"),
                Stream.concat(
                                Stream.of("node", "time"),
                                IntStream.rangeClosed(1, shape.outputs()).mapToObj(p -> "w_" + p))
                        .toList(),
                IntStream.rangeClosed(0, shape.nodes()).mapToObj(node -> {
                    List<Object> cells = new ArrayList<>(
                            node < shape.nodes()
                                    ? List.of(node + 1, (shape.slots() - shape.nodes() + node + 1) * slotSeconds)
                                    : List.of("bias", ""));
                    IntStream.range(0, shape.outputs())
                            .forEach(p -> cells.add(network.weights().output().get(p, node)));
                    return cells;
                }));
    }
}
