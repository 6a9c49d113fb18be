package org.fitdnn.examples;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;

/** Holds each solver against a much finer solve of a trained network, and prints its largest error and its time. */
public final class CompareSolvers {
    private static final List<String> SOLVERS = List.of(
            "map",
            "step",
            "euler",
            "etd2",
            "trapezoid:substeps=8",
            "trapezoid",
            "collocation:points=2",
            "collocation",
            "adaptive");

    private static final long NANOSECONDS_PER_INPUT = 100_000_000;

    private CompareSolvers() {}

    /** The argument is the number of inputs to solve. */
    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create();
        Settings settings = Settings.of(Map.of("preset", "paper", "epochs", 2));
        Data data = fitdnn.load(settings);
        Model model = fitdnn.train(settings, data).model();
        List<ScheduleEquation> equations = IntStream.range(
                        0, arguments.length > 0 ? Integer.parseInt(arguments[0]) : 100)
                .mapToObj(sample -> model.equationOf(List.of(data.train().input(sample)), sample))
                .toList();
        List<DMatrixRMaj> exact =
                states(fitdnn.catalog().create(Solver.class, "collocation:tolerance=1e-12"), equations);

        for (String name : SOLVERS) {
            Solver solver = fitdnn.catalog().create(Solver.class, name);
            List<DMatrixRMaj> found = states(solver, equations);
            double milliseconds = millisecondsOfSolve(solver, equations);
            double error = IntStream.range(0, exact.size())
                    .mapToDouble(i ->
                            CommonOps_DDRM.elementMaxAbs(CommonOps_DDRM.subtract(found.get(i), exact.get(i), null)))
                    .max()
                    .orElseThrow();
            System.out.printf(Locale.ROOT, "%-22s error %.1e  %7.2f ms%n", name, error, milliseconds);
        }
    }

    /** The best of many rounds, since Java compiles a solver only after it has run for a while. */
    private static double millisecondsOfSolve(Solver solver, List<ScheduleEquation> equations) {
        long deadline = System.nanoTime() + equations.size() * NANOSECONDS_PER_INPUT;
        long best = Long.MAX_VALUE;
        do {
            long started = System.nanoTime();
            equations.forEach(solver::run);
            best = Math.min(best, System.nanoTime() - started);
        } while (System.nanoTime() < deadline);
        return best / 1e6 / equations.size();
    }

    private static List<DMatrixRMaj> states(Solver solver, List<ScheduleEquation> equations) {
        return equations.stream().map(equation -> solver.run(equation).states()).toList();
    }
}
