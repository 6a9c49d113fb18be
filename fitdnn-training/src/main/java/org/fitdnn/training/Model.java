package org.fitdnn.training;

import java.util.List;
import java.util.OptionalDouble;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;

/**
 * A trained network with all that is needed to use it.
 *
 * @param scheduled the network, which works on standardised inputs and targets
 * @param schema what the inputs and outputs mean
 * @param inputScaling applied to an input before the network sees it
 * @param targetScaling undone on the network's output
 * @param brightness the mean pixel of the training images, if it was trained on images
 * @param solver the solver that it was trained with, on ideal hardware
 * @param settings how it was made; they also name its neuron and solver
 * @param fittedRows what it and its parents were fitted on
 */
public record Model(
        ScheduledNetwork scheduled,
        Schema schema,
        Scaling inputScaling,
        Scaling targetScaling,
        OptionalDouble brightness,
        Solver solver,
        Settings settings,
        FittedRows fittedRows) {
    public Model {
        Schedule shape = scheduled.schedule();
        ImageShape image = schema.image();
        int steps = image != null && Stepping.of(shape, settings).scansRows() ? image.height() : 1;
        if (schema.features() != steps * shape.inputs()
                || schema.outputs() != shape.outputs()
                || (!inputScaling.isNone() && inputScaling.means().length != shape.inputs())
                || (!targetScaling.isNone() && targetScaling.means().length != shape.outputs())) {
            throw new BadInputException("the schema or the scaling does not fit a network with " + shape.inputs()
                    + " inputs and " + shape.outputs() + " outputs");
        }
    }

    /** A model that does not know what it was fitted on. */
    public Model(
            ScheduledNetwork scheduled,
            Schema schema,
            Scaling inputScaling,
            Scaling targetScaling,
            OptionalDouble brightness,
            Solver solver,
            Settings settings) {
        this(scheduled, schema, inputScaling, targetScaling, brightness, solver, settings, FittedRows.UNKNOWN);
    }

    /** @deprecated Pass a {@link ScheduledNetwork}. */
    @Deprecated
    public Model(
            Network network,
            Schema schema,
            Scaling inputScaling,
            Scaling targetScaling,
            OptionalDouble brightness,
            Solver solver,
            Settings settings) {
        this(ScheduledNetwork.of(network), schema, inputScaling, targetScaling, brightness, solver, settings);
    }

    /** @deprecated Use {@link #scheduled}, which serves every model. */
    @Deprecated
    public Network network() {
        return paper(scheduled);
    }

    @Deprecated
    private static Network paper(ScheduledNetwork network) {
        return network.asNetwork()
                .orElseThrow(() -> new BadInputException(
                        "this model is not the paper's network, but a general schedule; use Model.scheduled()"));
    }

    public Schedule schedule() {
        return scheduled.schedule();
    }

    /** How samples become periods, and periods outputs. */
    public Stepping stepping() {
        return Stepping.of(schedule(), settings);
    }

    /** Whether each sample is one step, which follows the one before with the state carried. */
    public boolean takesSteps() {
        return schedule().carry() && !stepping().scansRows();
    }

    /** Whether all samples are the steps of one series, and not separate samples, pictures or sequences. */
    public boolean isOneSeries() {
        return takesSteps()
                && !stepping().pools()
                && settings.get(DataOptions.SEQUENCE).isEmpty();
    }

    /** 1, or the number of rows of a picture that is scanned. */
    public int periodsPerSample() {
        return schema.features() / schedule().inputs();
    }

    /**
     * Checks a pause of so many slots between samples, pictures or sequences.
     *
     * @throws BadInputException if this model cannot have it
     */
    public void requireRoomForPause(int pause) {
        if (pause > 0 && isOneSeries()) {
            throw new BadInputException(
                    "a pause between the steps of a series would change what its loops reach; leave out --pause");
        }
        if (schedule().carry() && pause % schedule().period() != 0) {
            throw new BadInputException("between sequences, --pause must be a whole number of periods of "
                    + schedule().period() + " slots, and " + pause + " is not");
        }
    }

    /** The equation for samples in the user's units, which follow each other. Only a series model takes more than one. */
    public ScheduleEquation equationOf(List<double[]> inputs, long firstSample) {
        return scheduled.equation(
                inputs.stream()
                        .flatMap(input -> Stepping.periodsOf(schedule(), scaled(input)).stream())
                        .toList(),
                firstSample);
    }

    /** @deprecated Use {@link #equationOf}. */
    @Deprecated
    public DelayEquation equation(double[] input, long sample) {
        return network().equation(scaled(input), sample);
    }

    private double[] scaled(double[] input) {
        if (input.length != schema.features()) {
            throw new BadInputException("the model takes " + schema.features() + " inputs, not " + input.length);
        }
        return inputScaling.apply(input);
    }

    /** Class probabilities, or values in the targets' units, from a float64 solve. It starts at rest; for a series, see {@link Predictor}. */
    public double[] predict(double[] input) {
        return predict(input, 0);
    }

    /** The same for one of several inputs, each of which meets its own noise under hardware. */
    public double[] predict(double[] input, long sample) {
        ScheduleSolution solution = solver.run(equationOf(List.of(input), sample * periodsPerSample()));
        return targetScaling.undo(scheduled.output(stepping().pooledReadout(solution)));
    }

    /** The name of the most probable class. */
    public String classify(double[] input) {
        if (schema.goal() != Goal.CLASSIFICATION) {
            throw new BadInputException("this model gives numbers, not classes; call predict");
        }
        return className(predict(input));
    }

    /** The name of the class with the largest of these probabilities. */
    public String className(double[] probabilities) {
        int best = 0;
        for (int p = 1; p < probabilities.length; p++) {
            best = probabilities[p] > probabilities[best] ? p : best;
        }
        return schema.outputNames().get(best);
    }

    /** @deprecated Use {@link #foldedSchedule}. */
    @Deprecated
    public Network folded() {
        return paper(foldedSchedule());
    }

    /** The same function as one plain network in the user's units: both scalings are folded into its weights. */
    public ScheduledNetwork foldedSchedule() {
        Parameters weights = scheduled.parameters().copy();
        DMatrixRMaj input = weights.input();
        double[] means = inputScaling.means();
        double[] spreads = inputScaling.spreads();
        for (int node = 0; node < input.numRows; node++) {
            for (int m = 0; m < means.length; m++) {
                input.set(node, m, spreads[m] == 0 ? 0 : input.get(node, m) / spreads[m]);
                input.add(node, means.length, -input.get(node, m) * means[m]);
            }
        }
        if (!targetScaling.isNone()) {
            CommonOps_DDRM.multRows(targetScaling.spreads(), weights.output());
            double[] targetMeans = targetScaling.means();
            for (int p = 0; p < targetMeans.length; p++) {
                weights.output().add(p, weights.output().numCols - 1, targetMeans[p]);
            }
        }
        return scheduled.withParameters(weights);
    }

    /** @deprecated Use {@link #withScheduled}. */
    @Deprecated
    public Model withNetwork(Network newNetwork) {
        return withScheduled(ScheduledNetwork.of(newNetwork));
    }

    /** This model with other weights or another neuron. It can be saved only if that neuron has a spec. */
    public Model withScheduled(ScheduledNetwork newNetwork) {
        return new Model(newNetwork, schema, inputScaling, targetScaling, brightness, solver, settings, fittedRows);
    }

    /** This model for {@code Fitdnn} to score on so many threads, or on one per core for 0. */
    public Model withThreads(int threads) {
        return withSettings(Settings.defaults().with(Options.THREADS, threads));
    }

    /** This model under another solver, or on a device. A saved model still names the solver of its settings. */
    public Model withSolver(Solver newSolver) {
        return new Model(scheduled, schema, inputScaling, targetScaling, brightness, newSolver, settings, fittedRows);
    }

    /** This model with some settings changed. Its network and its solver stay as they are. */
    public Model withSettings(Settings changes) {
        return new Model(
                scheduled, schema, inputScaling, targetScaling, brightness, solver, settings.with(changes), fittedRows);
    }

    /** This model with another record of what it was fitted on. */
    public Model withFittedRows(FittedRows rows) {
        return new Model(scheduled, schema, inputScaling, targetScaling, brightness, solver, settings, rows);
    }

    /** The {@link FittedRows#shareOf share} of these samples that it was fitted on, which is 0 in a sound test. */
    public double fittedShare(Dataset samples) {
        return fittedRows.shareOf(samples.encoded(schema.encoding()), stepping());
    }
}
