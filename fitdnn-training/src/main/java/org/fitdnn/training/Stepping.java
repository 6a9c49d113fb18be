package org.fitdnn.training;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.training.internal.pieces.Piece;

/**
 * How a network that carries its state meets its data.
 *
 * @param washout the steps that are left unscored after a start
 * @param scansRows whether a sample is a picture that enters one row in each period
 * @param pool whether there is an output for each step, or one for a whole sequence
 */
public record Stepping(int washout, boolean scansRows, Pool pool) {
    /** For independent samples, or a series in which every step counts. */
    public static final Stepping NONE = new Stepping(0, false, Pool.NONE);

    /** Which read-out W_out is applied to. */
    public enum Pool {
        /** That of each step. */
        NONE,
        /** The mean over a sequence's steps, after the washout. */
        MEAN,
        /** That of a sequence's last step. */
        LAST
    }

    /** What the settings say, if the schedule carries its state. */
    public static Stepping of(Schedule schedule, Settings settings) {
        return schedule.carry()
                ? new Stepping(
                        settings.get(Options.WASHOUT),
                        settings.get(Options.SCAN).equals("rows"),
                        Pool.valueOf(settings.get(Options.POOL).toUpperCase(Locale.ROOT)))
                : NONE;
    }

    /** Whether a sequence has one output. */
    public boolean pools() {
        return pool != Pool.NONE;
    }

    /** The steps at the start of a run of this length that no output is read from. If it is pooled, its last step is always read. */
    public int unscored(int length) {
        return Math.min(pool == Pool.LAST ? length : washout, pools() ? length - 1 : length);
    }

    /** A step's share in the pooled read-out of a sequence. Without pooling, the last step stands for it. */
    public double share(int step, int length) {
        return asOne(length).share(step);
    }

    private Piece asOne(int length) {
        return new Piece(0, 0, length, pools() ? unscored(length) : length - 1);
    }

    /** The read-out of a whole solve. Without pooling it is that of the last step. */
    public double[] pooledReadout(ScheduleSolution solution) {
        return pooled(solution, asOne(solution.equation().periods()));
    }

    static double[] pooled(ScheduleSolution solution, Piece piece) {
        double[] pooled = new double[solution.equation().schedule().readoutNodes()];
        for (int period = piece.unscored(); period < piece.length(); period++) {
            double share = piece.share(period);
            double[] readout = solution.readout(period);
            Arrays.setAll(pooled, node -> pooled[node] + share * readout[node]);
        }
        return pooled;
    }

    /** One sample as the inputs of one or more periods: a picture that is scanned has one for each row. */
    static List<double[]> periodsOf(Schedule schedule, double[] sample) {
        int inputs = schedule.inputs();
        if (sample.length <= inputs || sample.length % inputs != 0 || !schedule.carry()) {
            return List.of(sample);
        }
        return IntStream.range(0, sample.length / inputs)
                .mapToObj(row -> Arrays.copyOfRange(sample, row * inputs, (row + 1) * inputs))
                .toList();
    }
}
