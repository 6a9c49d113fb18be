package org.fitdnn.api.schedule;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.Neuron;
import org.jspecify.annotations.Nullable;

/** A {@link Schedule} with its neurons' physics and its weights. The paper's {@link Network} is one case of it. */
public final class ScheduledNetwork {
    private final Schedule schedule;
    private final List<Neuron> neurons;
    private final Supplier<Parameters> parameters;
    private final DMatrixRMaj input;
    private final DMatrixRMaj output;
    private final @Nullable Network network;

    private ScheduledNetwork(Schedule schedule, List<Neuron> neurons, Parameters own) {
        this.schedule = schedule;
        this.neurons = List.copyOf(neurons);
        parameters = () -> own;
        input = own.input();
        output = own.output();
        network = null;
    }

    private ScheduledNetwork(Schedule schedule, Network network) {
        this.schedule = schedule;
        this.network = network;
        neurons = List.of(network.neuron());
        // A program may change a network's weights in place, so they are read anew each time.
        parameters = () -> Parameters.of(schedule, network.weights());
        input = network.weights().input();
        output = network.weights().output();
    }

    /** The paper's network. It goes on sharing its weights. */
    public static ScheduledNetwork of(Network network) {
        return new ScheduledNetwork(Schedule.of(network.architecture()), network);
    }

    /**
     * Any network.
     *
     * @param neurons one for each neuron of the schedule
     * @throws BadInputException if the neurons or a block of weights do not fit the schedule
     */
    public static ScheduledNetwork of(Schedule schedule, List<? extends Neuron> neurons, Parameters parameters) {
        if (neurons.size() != schedule.neurons().size()) {
            throw new BadInputException(
                    "the schedule has " + schedule.neurons().size() + " neurons, not " + neurons.size());
        }
        requireShape("inputWeights", parameters.input(), schedule.inputNodes(), schedule.inputs() + 1);
        requireShape("modulations", parameters.modulations(), 1, schedule.links());
        requireShape("biases", parameters.biases(), neurons.size(), schedule.period());
        requireShape("outputWeights", parameters.output(), schedule.outputs(), schedule.readoutNodes() + 1);
        for (int slot = 0; slot < schedule.period() && !schedule.hasBias(slot); slot++) {
            if (parameters.biases().get(slot) != 0) {
                throw new BadInputException("in the paper's network, the biases of the first layer must be 0");
            }
        }
        return schedule.architecture()
                .map(shape -> new ScheduledNetwork(
                        schedule, new Network(shape, neurons.get(0), parameters.asWeights(schedule))))
                .orElseGet(() -> new ScheduledNetwork(schedule, List.copyOf(neurons), parameters));
    }

    public Schedule schedule() {
        return schedule;
    }

    public List<Neuron> neurons() {
        return neurons;
    }

    /** The weights. To change them, change a {@link Parameters#copy} and pass it to {@link #withParameters}. */
    public Parameters parameters() {
        return parameters.get();
    }

    /** This network as the paper's, if its schedule has an {@link Schedule#architecture}. */
    public Optional<Network> asNetwork() {
        return Optional.ofNullable(network);
    }

    public ScheduledNetwork withParameters(Parameters newParameters) {
        return of(schedule, neurons, newParameters);
    }

    /** W_in [u; 1], before the input map. */
    public double[] project(double[] u) {
        if (u.length != schedule.inputs()) {
            throw new BadInputException("the network takes " + schedule.inputs() + " inputs, not " + u.length);
        }
        return Affine.apply(input, u);
    }

    /** J = g(W_in [u; 1]), for each node of the input ports. */
    public double[] drive(double[] u) {
        double[] drive = project(u);
        Arrays.setAll(drive, node -> schedule.inputMap().value(drive[node]));
        return drive;
    }

    /**
     * The equation for inputs that take one period each, from rest.
     *
     * @param firstSample the number of the first period: under hardware, the same number meets the same noise
     */
    public ScheduleEquation equation(List<double[]> inputs, long firstSample) {
        return new ScheduleEquation(this, inputs.stream().map(this::drive).toList(), firstSample);
    }

    /** W_out [x; 1], before the output map. */
    public double[] scores(double[] readout) {
        return Affine.apply(output, readout);
    }

    /** ŷ for a measured read-out. */
    public double[] output(double[] readout) {
        return schedule.outputMap().apply(scores(readout));
    }

    private static void requireShape(String name, DMatrixRMaj matrix, int rows, int columns) {
        if (matrix.numRows != rows || matrix.numCols != columns) {
            throw new BadInputException(
                    name + " must be " + rows + " x " + columns + ", not " + matrix.numRows + " x " + matrix.numCols);
        }
    }
}
