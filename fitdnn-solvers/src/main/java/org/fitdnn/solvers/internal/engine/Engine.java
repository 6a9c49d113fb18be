package org.fitdnn.solvers.internal.engine;

import java.util.Arrays;
import java.util.List;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.Reals;

/**
 * Runs a schedule: from a history and the drives to the read-outs and the next history, and an error back over the tape
 * that this leaves. Slots are counted through the periods of a run. An engine serves one thread.
 */
public abstract class Engine {
    protected final Lanes lanes;
    protected final Schedule schedule;
    protected final int period;
    protected final int neurons;
    protected final int width;

    /** For each place k·T + n, its node in the input ports, or −1. */
    private final int[] inputNodes;

    private final int[] inputRuns;
    private final int inputCount;
    protected final int[] readoutPlaces;

    /** One row for each period and input node, and then a row of zeros for the slots without input. */
    protected final Reals drives;

    /** One row for each period and read-out node. */
    protected final Reals readouts;

    /** By period and lane, the {@link ScheduleEquation#sample number} that keys its noise. */
    protected final long[][] samples;

    /** The weights, as in {@link Parameters}. */
    protected double[] modulations = new double[0];

    protected double[] biases = new double[0];
    protected Circuit circuit = Circuit.IDEAL;

    /** The lanes and the periods in use. */
    protected int active;

    protected int periods;

    protected Engine(Lanes lanes) {
        this.lanes = lanes;
        schedule = lanes.schedule();
        period = schedule.period();
        neurons = schedule.neurons().size();
        width = lanes.width();
        inputNodes = new int[neurons * period];
        Arrays.fill(inputNodes, -1);
        int[] places = schedule.inputPlaces();
        for (int node = 0; node < places.length; node++) {
            inputNodes[places[node]] = node;
        }
        inputRuns = runsOf(inputNodes, 1);
        inputCount = places.length;
        readoutPlaces = schedule.readoutPlaces();
        drives = lanes.rows((double) lanes.periods() * inputCount + 1);
        readouts = lanes.rows((double) lanes.periods() * readoutPlaces.length);
        samples = new long[lanes.periods()][lanes.count()];
    }

    /** Lets every lane start from this history. */
    protected abstract void start(History history);

    /** Lets each lane start from where it ended, in a run of so many slots. */
    protected abstract void goOn(int slotsRun);

    /** Solves the periods in use, and fills the read-outs. */
    protected abstract void forward();

    /** The transpose of {@link #forward}: from errors laid out like the read-outs, adds to errors laid out like the drives, and to the gradient. */
    protected abstract void backward(
            Reals readoutErrors, Reals driveErrors, double[] modulationErrors, double[] biasErrors);

    /** The derivative of {@link #forward} in one lane, if that started from a history that depends on no weight. */
    protected abstract void tangents(int lane, Tangents tangents, Tangents.Ends ends);

    /** x at a fraction of a slot of the last run. */
    protected abstract double x(int neuron, int slot, double fraction, int lane);

    /** A row with a at the end of a slot of the last run. The next call overwrites it. */
    protected abstract Reals endActivation(int neuron, int slot);

    /** The state in which a neuron ended, in the first lane. */
    protected abstract double[] endState(int neuron);

    /** Whether the method keeps a constant through each slot. */
    protected boolean holdsActivation() {
        return false;
    }

    /** The slots of the periods in use. */
    public final int slots() {
        return periods * period;
    }

    public final ScheduledNetwork network() {
        return lanes.network();
    }

    /** A place's node in the input ports, or −1. */
    public final int inputNode(int place) {
        return inputNodes[place];
    }

    /** Where the row of J for a place starts in {@link #drives}, in a period. */
    protected final int driveAt(int inPeriod, int place) {
        return inputNodes[place] < 0 ? drives.length() - width : (inPeriod * inputCount + inputNodes[place]) * width;
    }

    /** For how many places from this one on the rows of J follow each other. */
    protected final int driveRun(int place) {
        return inputNodes[place] < 0 ? 1 : inputRuns[place];
    }

    /** For each index, how many values from there on rise by this step. Such a run can be moved as one. */
    protected static int[] runsOf(int[] values, int step) {
        int[] runs = new int[values.length];
        for (int i = runs.length - 1; i >= 0; i--) {
            runs[i] = i + 1 < runs.length && values[i + 1] == values[i] + step ? runs[i + 1] + 1 : 1;
        }
        return runs;
    }

    /** Solves one equation in the first lane. */
    public final ScheduleSolution solve(ScheduleEquation equation) {
        Parameters parameters = equation.parameters();
        use(parameters.modulations().data, parameters.biases().data, equation.circuit(), 1, equation.periods());
        List<double[]> given = equation.drives();
        for (int p = 0; p < periods; p++) {
            samples[p][0] = equation.sample(p);
            for (int node = 0; node < inputCount; node++) {
                drives.fill((p * inputCount + node) * width, width, given.get(p)[node]);
            }
        }
        start(equation.history());
        forward();
        return new EngineSolution(equation, this);
    }

    final void use(
            double[] newModulations, double[] newBiases, Circuit newCircuit, int activeLanes, int activePeriods) {
        modulations = newModulations;
        biases = newBiases;
        circuit = newCircuit;
        active = activeLanes;
        periods = activePeriods;
    }
}
