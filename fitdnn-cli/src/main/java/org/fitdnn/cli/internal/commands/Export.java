package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Npy;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.Budget;
import org.fitdnn.hardware.Waveforms;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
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
            description = "the generator's resolution (default: the training profile's, or 16)")
    private @Nullable Integer bits;

    @Option(
            names = "--time-unit",
            paramLabel = "SECONDS",
            description = "one unit of model time (default: the neuron's, the training profile's, or 1e-9)")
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
        if (input != null
                || sampleRate != null
                || bits != null
                || timeUnit != null
                || !given().asMap().isEmpty()) {
            throw new BadInputException(
                    "--input, --sample-rate, --bits, --time-unit and the hardware have no effect on a JSON model; add --format waveforms");
        }
        fitdnn().saveJson(model, out);
        return print(Map.of("out", out.toString()), "model: " + out);
    }

    private int waveforms(Model model) {
        Settings asked = timeUnit == null ? given() : given().with("hardware.time-unit", timeUnit);
        BenchSetup bench =
                BenchSetup.of(fitdnn(), model, bits == null ? asked : asked.with("hardware.drive.bits", bits));
        ScheduledNetwork network = model.foldedSchedule();
        Schedule shape = network.schedule();
        Budget budget = Budget.ofSchedule(shape, bench.timeUnit());
        double rate = sampleRate == null ? DEFAULT_SAMPLES_PER_SLOT / budget.slotSeconds() : sampleRate;
        Waveforms waveforms = Waveforms.ofSchedule(equations(model), bench.timeUnit(), rate, bench.generator(fitdnn()));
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
        Npy.write(out.resolve("input-weights.npy"), network.parameters().input());
        Npy.write(out.resolve("output-weights.npy"), network.parameters().output());
        writeLoopsAndReadout(network, budget.slotSeconds());
        Map<String, Object> json = Output.record(
                "sampleRate",
                rate,
                "bits",
                bench.bits(),
                "timeUnit",
                bench.timeUnit(),
                "neuron",
                model.settings().get(Options.NEURON),
                "alpha",
                shape.neurons().get(0).alpha(),
                "x0",
                shape.neurons().get(0).x0(),
                "inputMap",
                shape.inputMap().label(),
                "output",
                shape.outputMap().label(),
                "budget",
                budget);
        Neuron neuron = network.neurons().get(0);
        neuron.operatingPoint().ifPresent(point -> json.put("operatingPoint", point.asMap()));
        if (Double.isFinite(bench.gainLimit())) {
            json.put("maxGain", bench.gainLimit());
        }
        AtomicFiles.write(out.resolve("bench.json"), Output.json(json) + "\n");
        return print(
                json,
                String.format(
                        Locale.ROOT,
                        "waveforms: %s (%d samples at %.4g per second, %d bits)%ntime unit: %.4g s%nlargest gain: %s%n%slatency: %.4g s%ninferences per second: %.4g%nfibre: %.4g m in all, %.4g m in the longest loop%nsplitting loss: at least %.1f dB",
                        out,
                        waveforms.samples().numRows,
                        rate,
                        bench.bits(),
                        bench.timeUnit(),
                        Double.isFinite(bench.gainLimit()) ? bench.gainLimit() : "no limit",
                        neuron.operatingPoint().isPresent()
                                ? "operating point: " + OperatingPoints.describe(neuron) + System.lineSeparator()
                                : "",
                        budget.latencySeconds(),
                        budget.inferencesPerSecond(),
                        budget.fibreMetres(),
                        budget.longestFibreMetres(),
                        budget.splittingLossDb()));
    }

    /** One for each input, or one for all steps of a series. */
    private List<ScheduleEquation> equations(Model model) {
        List<double[]> inputs = List.of(new double[model.schema().features()]);
        if (input != null) {
            Dataset rows = readInputs(input, model);
            inputs = IntStream.range(0, rows.size()).mapToObj(rows::input).toList();
        }
        return model.schedule().carry() && !model.stepping().scansRows()
                ? List.of(model.equationOf(inputs, 0))
                : inputs.stream().map(row -> model.equationOf(List.of(row), 0)).toList();
    }

    private void writeLoopsAndReadout(ScheduledNetwork network, double slotSeconds) {
        Schedule shape = network.schedule();
        // With one neuron, the columns that name neurons are left out.
        int unused = shape.neurons().size() == 1 ? 1 : 0;
        Csv.write(
                out.resolve("delays.csv"),
                List.of("loop", "slots", "seconds", "metres", "from", "to").subList(0, 6 - 2 * unused),
                IntStream.range(0, shape.loops().size()).mapToObj(number -> {
                    Loop loop = shape.loops().get(number);
                    double seconds = loop.delay() * slotSeconds;
                    return List.of(
                                    number + 1,
                                    loop.delayNumber(),
                                    seconds,
                                    seconds / Budget.FIBRE_SECONDS_PER_METRE,
                                    loop.from() + 1,
                                    loop.to() + 1)
                            .subList(0, 6 - 2 * unused);
                }));
        int[] places = shape.readoutPlaces();
        DMatrixRMaj weights = network.parameters().output();
        Csv.write(
                out.resolve("readout.csv"),
                Stream.concat(
                                Stream.of("node", "time", "neuron").limit(3L - unused),
                                IntStream.rangeClosed(1, shape.outputs()).mapToObj(p -> "w_" + p))
                        .toList(),
                IntStream.rangeClosed(0, places.length).mapToObj(node -> {
                    List<Object> where = node < places.length
                            ? List.of(
                                    node + 1,
                                    (places[node] % shape.period() + 1) * slotSeconds,
                                    places[node] / shape.period() + 1)
                            : List.of("bias", "", "");
                    return Stream.concat(
                                    where.stream().limit(3L - unused),
                                    IntStream.range(0, shape.outputs()).mapToObj(p -> weights.get(p, node)))
                            .toList();
                }));
    }
}
