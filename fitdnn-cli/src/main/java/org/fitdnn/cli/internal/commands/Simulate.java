package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Solves the delay equation in float64 for each row of a file. For a series model, the rows of each sequence are consecutive steps.")
final class Simulate extends ModelAction {
    @Option(
            names = "--input",
            required = true,
            paramLabel = "FILE",
            description = "one input in each row; no header is needed")
    private Path input = Path.of("");

    @Option(names = "--trace", paramLabel = "FILE", description = "write x, a, J, b and each M_d over time, as CSV")
    private @Nullable Path trace;

    @Option(names = "--trace-points", paramLabel = "N", description = "points per slot in the trace (default: 16)")
    private int points = 16;

    /** The slots of a solution that one row of the file takes. */
    private record Row(long number, ScheduleSolution solution, int firstSlot, int slots) {}

    Simulate() {
        super(SOLVING);
    }

    @Override
    public Integer call() {
        if (points < 1 || points > 100_000) {
            throw new BadInputException("--trace-points must be from 1 to 100000, not " + points);
        }
        if (trace == null && spec().commandLine().getParseResult().hasMatchedOption("--trace-points")) {
            throw new BadInputException("--trace-points has no effect without --trace");
        }
        Model model = configured();
        Dataset samples = readInputs(input, model);
        if (model.schema().image() == null) {
            warnIfUnfamiliar(model, samples, input.toString());
        }
        List<Row> rows = new ArrayList<>();
        List<Map<String, Object>> json = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        int[] starts = model.takesSteps()
                ? samples.sequenceStarts()
                : IntStream.range(0, samples.size()).toArray();
        for (int run = 0; run < starts.length; run++) {
            int start = starts[run];
            int end = run + 1 < starts.length ? starts[run + 1] : samples.size();
            int slots = model.periodsPerSample() * model.schedule().period();
            ScheduleSolution solution = model.solver()
                    .run(model.equationOf(
                            IntStream.range(start, end).mapToObj(samples::input).toList(),
                            (long) start * model.periodsPerSample()));
            DMatrixRMaj states = solution.states();
            for (int sample = start; sample < end; sample++) {
                Row row = new Row(rowOf(samples, sample), solution, (sample - start) * slots, slots);
                double[] readout = model.takesSteps()
                        ? solution.readout(sample - start)
                        : model.stepping().pooledReadout(solution);
                double[] output = output(model, readout);
                json.add(Output.record(
                        "row", row.number, "states", states(row, states), "readout", readout, "output", output));
                text.append("row " + row.number + ": output " + Arrays.toString(output) + "\n");
                if (trace != null) {
                    rows.add(row);
                }
            }
            if (model.takesSteps() && model.stepping().pools()) {
                double[] pooled = output(model, model.stepping().pooledReadout(solution));
                json.get(end - 1).put("pooled", pooled);
                text.append("sequence " + samples.sequenceName(run) + ": output " + Arrays.toString(pooled) + "\n");
            }
        }
        if (trace != null) {
            writeTrace(trace, model.schedule(), rows);
        }
        return print(json, text.toString());
    }

    private static double[] output(Model model, double[] readout) {
        return model.targetScaling().undo(model.scheduled().output(readout));
    }

    /** By layer for the paper's network, and otherwise by neuron. */
    private static double[][] states(Row row, DMatrixRMaj all) {
        DMatrixRMaj own = CommonOps_DDRM.extract(all, 0, all.numRows, row.firstSlot, row.firstSlot + row.slots);
        Schedule schedule = row.solution.equation().schedule();
        if (schedule.isPaper()) {
            own.reshape(schedule.layers().size(), schedule.inputNodes());
        }
        return Output.rows(own);
    }

    private void writeTrace(Path file, Schedule schedule, List<Row> rows) {
        int neurons = schedule.neurons().size();
        List<String> header = Stream.of(
                        Stream.of("row", "t"),
                        IntStream.range(0, neurons)
                                .boxed()
                                .flatMap(k -> Stream.of("x", "a", "J", "b")
                                        .map(name -> neurons == 1 ? name : name + "_" + (k + 1))),
                        IntStream.rangeClosed(1, schedule.loops().size()).mapToObj(loop -> "M_" + loop))
                .flatMap(names -> names)
                .toList();
        Csv.write(
                file,
                header,
                rows.stream()
                        .flatMap(row -> LongStream.rangeClosed(row.firstSlot == 0 ? 0 : 1, (long) row.slots * points)
                                .mapToObj(point -> cells(row, point))));
    }

    /** A slot includes its end. */
    private List<Object> cells(Row row, long point) {
        ScheduleSolution solution = row.solution;
        Schedule schedule = solution.equation().schedule();
        double time = row.firstSlot + (double) point / points;
        int slot = row.firstSlot + (int) (Math.max(0, point - 1) / points);
        double fraction = time - slot;
        List<Object> cells = new ArrayList<>(List.of(row.number, time * schedule.theta()));
        for (int k = 0; k < schedule.neurons().size(); k++) {
            cells.addAll(List.of(
                    solution.xAt(k, time),
                    solution.activation(k, slot, fraction),
                    solution.drive(k, slot, fraction),
                    solution.bias(k, slot, fraction)));
        }
        IntStream.range(0, schedule.loops().size())
                .forEach(loop -> cells.add(solution.modulation(loop, slot, fraction)));
        return cells;
    }
}
