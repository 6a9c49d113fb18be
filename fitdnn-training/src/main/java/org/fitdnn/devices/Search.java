package org.fitdnn.devices;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.internal.math.LeastSquares;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The way to the best parameters. A resonance gives the error of a long free run many local minima, and that of short
 * pieces hardly any. So short pieces come first, then ever longer ones, and the whole trace last.
 */
final class Search {
    private static final Logger LOG = LoggerFactory.getLogger(Search.class);

    private static final int SAMPLES_IN_PIECES = 4096;
    private static final int PIECE_ITERATIONS = 40;
    private static final int WHOLE_ITERATIONS = 200;

    /** The simulation's error while the way is still being found, as a share of the response's spread. */
    private static final double ROUGH = 1e-3;

    private final DeviceEquations equations;
    private final int[] freeParameters;
    private final int[] allStates;
    private final int[] freeStates;
    private final double spread;

    /** A fit of the whole trace, or of pieces. */
    record Found(Simulator simulator, Shooting problem, LeastSquares.Fit solution) {
        double[] values() {
            return problem.values(solution.unknowns());
        }

        double[] start() {
            return problem.start(solution.unknowns(), 0);
        }

        double error() {
            return Math.sqrt(solution.squares() / problem.size());
        }
    }

    /** Without samples to settle, a state whose initial value is given keeps it. */
    Search(DeviceEquations equations, Trace trace, boolean settles) {
        this.equations = equations;
        freeParameters = IntStream.range(0, equations.parameters().size())
                .filter(i -> equations.parameters().get(i).fit())
                .toArray();
        allStates = IntStream.range(0, equations.states().size()).toArray();
        freeStates = Arrays.stream(allStates)
                .filter(i -> settles || equations.states().get(i).startsAtRest())
                .toArray();
        spread = Shooting.spread(trace);
    }

    /** The values after the ladder of pieces. A rung on which the model blows up is left out. */
    double[] throughPieces(Simulator simulator, double[] written) {
        double[] values = written;
        int size = simulator.trace.size();
        // The shortest piece has a few more samples than its first state takes to fix.
        for (int length = 2 * allStates.length + 1;
                allStates.length > 0 && length <= Math.min(size, SAMPLES_IN_PIECES) / 2;
                length *= 3) {
            int pieceLength = length;
            // Pieces that were too short to say much may have led astray, so each rung also starts afresh.
            values = Stream.of(values, written)
                    .distinct()
                    .flatMap(from -> simulator
                            .accurateTo(ROUGH * spread, from, simulator.start(from))
                            .flatMap(accurate -> fitPieces(accurate, from, pieceLength))
                            .stream())
                    .min(Comparator.comparingDouble(Found::error))
                    .map(Found::values)
                    .orElse(values);
            LOG.debug("pieces of {} samples give {}", length, Arrays.toString(values));
        }
        return values;
    }

    /** The pieces lie evenly over the trace, and first take their states from one free run. */
    private Optional<Found> fitPieces(Simulator simulator, double[] values, int length) {
        int count = Math.min(simulator.trace.size(), SAMPLES_IN_PIECES) / length;
        int[] firsts = IntStream.range(0, count)
                .map(piece -> (int) ((long) piece * (simulator.trace.size() - length) / (count - 1)))
                .toArray();
        List<double[]> starts = new ArrayList<>();
        double[] state = simulator.start(values);
        for (int piece = 0, from = 0; piece < count; from = firsts[piece++]) {
            if (simulator.run(values, state, from, firsts[piece] - from + 1).isEmpty()) {
                return Optional.empty();
            }
            starts.add(state.clone());
        }
        // Short pieces may say little. Each parameter is then held to about its size, and each state to its range.
        double[] sizes = DoubleStream.concat(
                        Arrays.stream(freeParameters).mapToDouble(i -> Math.abs(values[i])),
                        Arrays.stream(allStates)
                                .mapToDouble(i -> starts.stream()
                                        .mapToDouble(start -> Math.abs(start[i]))
                                        .max()
                                        .orElseThrow()))
                .toArray();
        Shooting problem = new Shooting(simulator, values, freeParameters, starts, allStates, firsts, length);
        return problem.solve(
                        column -> sizes[column] > 0 ? sizes[column] : Double.POSITIVE_INFINITY,
                        PIECE_ITERATIONS,
                        1e-3 * problem.size())
                .map(solution -> new Found(simulator, problem, solution));
    }

    /** A first fit of the whole trace, with a rough simulation. */
    Optional<Found> rough(Simulator simulator, double[] values) {
        double[] start = simulator.start(values);
        return simulator
                .accurateTo(ROUGH * spread, values, start)
                .flatMap(accurate -> whole(accurate, values, start, 1e-4 * simulator.trace.size()));
    }

    /** The same under another interpolation of the drive, from where the first has got. */
    Optional<Found> under(Interpolation interpolation, Found found) {
        Simulator other = new Simulator(equations, found.simulator.trace, interpolation, found.simulator.steps);
        return whole(other, found.values(), found.start(), 1e-2 * other.trace.size());
    }

    /** The fit to the end, with a simulation whose own error can shift no value by more than its standard error. */
    Found finished(Found rough) {
        Found found = rough;
        for (int round = 0; round < 3; round++) {
            Found last = found;
            double tolerance = Math.max(1e-8 * spread, last.error() / Math.sqrt(last.problem.size()));
            Simulator accurate = last.simulator
                    .accurateTo(tolerance, last.values(), last.start())
                    .orElse(last.simulator);
            if (round > 0 && accurate.steps.equals(last.simulator.steps)) {
                break;
            }
            found = whole(accurate, last.values(), last.start(), 1e-3).orElse(last);
        }
        return found;
    }

    private Optional<Found> whole(Simulator simulator, double[] values, double[] start, double worthwhile) {
        Shooting problem = new Shooting(
                simulator, values, freeParameters, List.of(start), freeStates, new int[1], simulator.trace.size());
        Optional<Found> found = problem.solve(Shooting.UNLEASHED, WHOLE_ITERATIONS, worthwhile)
                .map(solution -> new Found(simulator, problem, solution));
        found.ifPresent(fit -> LOG.debug(
                "{}, {}: error {} at {}",
                simulator.interpolation,
                simulator.steps,
                fit.error(),
                Arrays.toString(fit.values())));
        return found;
    }

    /** The first state that explains the first samples of a trace best, with the parameters as they are. */
    static double[] settledStart(Simulator simulator, double[] values, int samples) {
        double[] start = simulator.start(values);
        if (samples == 0) {
            return start;
        }
        int[] states = IntStream.range(0, start.length).toArray();
        Shooting problem = new Shooting(simulator, values, new int[0], List.of(start), states, new int[1], samples);
        return problem.solve(Shooting.UNLEASHED, PIECE_ITERATIONS, 1e-3)
                .map(solution -> problem.start(solution.unknowns(), 0))
                .orElse(start);
    }
}
