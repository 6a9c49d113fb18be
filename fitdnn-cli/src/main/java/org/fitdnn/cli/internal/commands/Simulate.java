package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Solves the delay equation in float64 for each row of a file.")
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

    Simulate() {
        super(SOLVING);
    }

    @Override
    public Integer call() {
        if (points < 1 || points > 100_000) {
            throw new BadInputException("--trace-points must be from 1 to 100000, not " + points);
        }
        Model model = configured();
        Dataset rows = readInputs(input, model);
        List<Map<String, Object>> json = new ArrayList<>();
        List<Solution> traced = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int row = 0; row < rows.size(); row++) {
            Solution solution = model.solver().solve(model.equation(rows.input(row), row));
            double[] output = model.targetScaling().undo(solution.output());
            json.add(Output.record(
                    "states", Output.rows(solution.states()), "readout", solution.readout(), "output", output));
            text.append("row ")
                    .append(row + 1)
                    .append(": output ")
                    .append(Arrays.toString(output))
                    .append('\n');
            if (trace != null) {
                traced.add(solution);
            }
        }
        if (trace != null) {
            writeTrace(trace, traced);
        }
        return print(json, text.toString());
    }

    private void writeTrace(Path file, List<Solution> solutions) {
        Architecture shape = solutions.get(0).equation().architecture();
        List<String> header = Stream.concat(
                        Stream.of("row", "t", "x", "a", "J", "b"),
                        IntStream.rangeClosed(1, shape.loops()).mapToObj(loop -> "M_" + loop))
                .toList();
        Csv.write(
                file,
                header,
                IntStream.range(0, solutions.size())
                        .boxed()
                        .flatMap(row -> LongStream.rangeClosed(0, (long) shape.slots() * points)
                                .mapToObj(k -> {
                                    Solution solution = solutions.get(row);
                                    double t = (double) k / points * shape.theta();
                                    List<Object> cells = new ArrayList<>(List.of(
                                            row + 1,
                                            t,
                                            solution.x(t),
                                            solution.activation(t),
                                            solution.drive(t),
                                            solution.bias(t)));
                                    IntStream.range(0, shape.loops())
                                            .forEach(loop -> cells.add(solution.modulation(loop, t)));
                                    return cells;
                                })));
    }
}
