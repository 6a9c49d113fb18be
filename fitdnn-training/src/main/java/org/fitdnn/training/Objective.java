package org.fitdnn.training;

import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Piece;

/** The loss of a network on some samples in float64, one solve for each of their {@link Episodes}. No washout is left out. */
final class Objective {
    final Episodes episodes;
    final List<Piece> pieces;

    /** The number of outputs, over which the loss is the mean. */
    final int terms;

    Objective(Schedule schedule, Stepping stepping, Dataset samples) {
        episodes = new Episodes(
                samples,
                schedule,
                stepping.scansRows(),
                stepping.pools(),
                stepping.pools() ? stepping::unscored : length -> 0);
        pieces = episodes.wholes();
        terms = pieces.stream().mapToInt(episodes::outputs).sum();
    }

    /** One for each period. */
    List<double[]> inputs(Schedule schedule, Piece piece) {
        return IntStream.rangeClosed(episodes.row(piece, 0), episodes.row(piece, piece.length() - 1))
                .mapToObj(episodes.data()::input)
                .flatMap(input -> Stepping.periodsOf(schedule, input).stream())
                .toList();
    }

    ScheduleSolution solve(ScheduledNetwork network, Solver solver, Piece piece) {
        return solver.run(network.equation(inputs(network.schedule(), piece), episodes.firstNumber(piece)));
    }

    /** What W_out multiplies for the output of a step. */
    double[] readout(ScheduleSolution solution, Piece piece, int step) {
        return episodes.pools() ? Stepping.pooled(solution, piece) : solution.readout(step);
    }

    double[] target(Piece piece, int step) {
        return episodes.data().target(episodes.targetRow(piece, step));
    }

    /** A piece's share of the loss. */
    double loss(ScheduledNetwork network, ScheduleSolution solution, Piece piece) {
        return episodes.scored(piece)
                        .mapToDouble(step -> network.schedule()
                                .outputMap()
                                .loss(network.scores(readout(solution, piece, step)), target(piece, step)))
                        .sum()
                / terms;
    }
}
