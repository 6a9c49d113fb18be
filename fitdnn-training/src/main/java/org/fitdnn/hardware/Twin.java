package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.List;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.LabChoice;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plays the very volts of a {@link Playback} on a lab's twin, from the first slot on. It is safe for threads. */
final class Twin {
    private static final Logger LOG = LoggerFactory.getLogger(Twin.class);
    private static final int BLOCK_SLOTS = 256;

    /** The solver may err by this share of the output's spread, which is less than an 8-bit oscilloscope does. */
    private static final double SOLVER_ERROR = 4e-3;

    private static final int ROUGH_SUBSTEPS = 4;
    private static final int FEWEST_SUBSTEPS = 6;
    private static final int MOST_SUBSTEPS = 192;

    /** A single stream would be solved in float64, which is slower than a vector that is mostly idle. */
    private static final int LANES = 2;

    private final Fitdnn fitdnn;
    private final Playback playback;

    /** A whole number of rows, so that M goes on after a block as it began. */
    private final int block;

    private final List<double[]> signals;
    private final Solver solver;
    private final Solver rough;

    /** Whether the device's formulas work in float32. If not, each run has to let the solver find that out. */
    private boolean trusted;

    Twin(Fitdnn fitdnn, Playback playback) {
        this.fitdnn = fitdnn;
        this.playback = playback;
        block = (BLOCK_SLOTS + playback.stride() - 1) / playback.stride() * playback.stride();
        signals = playback.signals();
        int compared = Math.min(playback.slots(), 4 * block);
        int substeps = FEWEST_SUBSTEPS;
        double[] checked = output(marching(substeps), playback.model(), compared);
        trusted = true;
        try {
            trusted = Arrays.equals(checked, output(marching(substeps), playback.model(), compared));
        } catch (NumericalException e) {
            trusted = false;
        }
        for (double[] coarse = checked; substeps < MOST_SUBSTEPS; substeps *= 2) {
            double[] fine = output(marching(2 * substeps), playback.model(), compared);
            if (SignalFit.misfit(fine, coarse) < SOLVER_ERROR) {
                break;
            }
            coarse = fine;
        }
        solver = marching(substeps);
        rough = marching(Math.max(ROUGH_SUBSTEPS, substeps / 4));
        LOG.debug("the twin marches in {} substeps, in float{}", substeps, trusted ? 32 : 64);
    }

    /** The number of steps has to be fixed, or the solver's error would jump as the lab's numbers move. */
    private Solver marching(int substeps) {
        return fitdnn.catalog().create(Solver.class, "trapezoid:substeps=" + substeps);
    }

    /** The output at the end of each of the first slots, in the device's unit, for the model as it is {@link Labs#moved moved}. */
    double[] output(Model twin, int slots) {
        return output(solver, twin, slots);
    }

    /** The same in fewer steps. */
    double[] roughOutput(Model twin, int slots) {
        return output(rough, twin, slots);
    }

    /** The model on its twin, under the solver of {@link #roughOutput}. */
    Model roughly(Model twin) {
        return twin.withSolver(on(twin, rough));
    }

    private Solver on(Model twin, Solver marching) {
        return fitdnn.hardware(twin, Settings.defaults()).device(marching, 1, 0);
    }

    private double[] output(Solver marching, Model twin, int slots) {
        ScheduleEquation first = Playback.equation(twin, signals, 0, block);
        ScheduleWorkload workload =
                ScheduleWorkload.of(first.network(), LANES, 1, trusted ? List.of() : List.of(first));
        Propagator propagator = on(twin, marching).batches(workload);
        Batch batch = new Batch(first.schedule(), LANES);
        OperatingPoint point = LabChoice.pointOf(twin);
        double[] output = new double[slots];
        for (int from = 0; from < slots; from += block) {
            for (int i = 0; i < block; i++) {
                int slot = Math.min(from + i, playback.slots() - 1);
                batch.drive()[i] = (float) signals.get(0)[slot];
                workload.weights().biases()[i] = batch.drive()[i];
                for (int loop = 1; loop < signals.size(); loop++) {
                    workload.weights().modulations()[(loop - 1) * block + i] = (float) signals.get(loop)[slot];
                }
            }
            batch.setStreams(1, 1, from > 0);
            propagator.forward(batch);
            for (int i = 0; i < Math.min(block, slots - from); i++) {
                output[from + i] = point.output(batch.readout()[i]);
            }
        }
        return output;
    }
}
