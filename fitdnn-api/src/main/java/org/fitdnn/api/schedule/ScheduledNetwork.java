package org.fitdnn.api.schedule;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.neuron.Neuron;
import org.jspecify.annotations.Nullable;

/** A {@link Schedule} with its neurons' physics and its weights. */
public final class ScheduledNetwork {
    private final Schedule schedule;
    private final List<Neuron> neurons;
    private final Parameters parameters;

    /** Once a program holds it, it may change its weights in place, so they are read anew each time. */
    @Deprecated
    private volatile @Nullable Network view;

    private ScheduledNetwork(Schedule schedule, List<Neuron> neurons, Parameters parameters) {
        this.schedule = schedule;
        this.neurons = neurons;
        this.parameters = parameters;
    }

    /** @deprecated Use {@link #of(Schedule, List, Parameters)}. */
    @Deprecated
    public static ScheduledNetwork of(Network network) {
        Schedule schedule = Schedule.of(network.architecture());
        ScheduledNetwork lowered = of(schedule, List.of(network.neuron()), Parameters.of(schedule, network.weights()));
        lowered.view = network;
        return lowered;
    }

    /**
     * Any network. The paper's case that is given biases in its first layer keeps them, and so is the paper's no longer.
     *
     * @param neurons one for each neuron of the schedule
     * @throws BadInputException if the neurons or a block of weights do not fit the schedule
     */
    public static ScheduledNetwork of(Schedule schedule, List<? extends Neuron> neurons, Parameters parameters) {
        if (neurons.size() != schedule.neurons().size()) {
            throw new BadInputException(
                    "the schedule has " + schedule.neurons().size() + " neurons, not " + neurons.size());
        }
        Parameters.requireShape("inputWeights", parameters.input(), schedule.inputNodes(), schedule.inputs() + 1);
        Parameters.requireShape("modulations", parameters.modulations(), 1, schedule.links());
        Parameters.requireShape("biases", parameters.biases(), neurons.size(), schedule.period());
        Parameters.requireShape("outputWeights", parameters.output(), schedule.outputs(), schedule.readoutNodes() + 1);
        boolean widened = schedule.isPaper()
                && Arrays.stream(parameters.biases().data, 0, schedule.inputNodes())
                        .anyMatch(bias -> bias != 0);
        return new ScheduledNetwork(
                widened ? schedule.toBuilder().firstLayerBiases(true).build() : schedule,
                List.copyOf(neurons),
                parameters);
    }

    public Schedule schedule() {
        return schedule;
    }

    public List<Neuron> neurons() {
        return neurons;
    }

    /** The weights. To change them, change a {@link Parameters#copy} and pass it to {@link #withParameters}. */
    @SuppressWarnings("deprecation")
    public Parameters parameters() {
        Network shared = view;
        return shared == null ? parameters : Parameters.of(schedule, shared.weights());
    }

    /** @deprecated Use this network itself. */
    @Deprecated
    public synchronized Optional<Network> asNetwork() {
        if (view == null && schedule.isPaper()) {
            view = new Network(schedule.architecture().orElseThrow(), neurons.get(0), parameters.asWeights(schedule));
        }
        return Optional.ofNullable(view);
    }

    public ScheduledNetwork withParameters(Parameters newParameters) {
        return of(schedule, neurons, newParameters);
    }

    /** W_in [u; 1], before the input map. */
    public double[] project(double[] u) {
        if (u.length != schedule.inputs()) {
            throw new BadInputException("the network takes " + schedule.inputs() + " inputs, not " + u.length);
        }
        return Affine.apply(parameters.input(), u);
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
        return Affine.apply(parameters.output(), readout);
    }

    /** ŷ for a measured read-out. */
    public double[] output(double[] readout) {
        return schedule.outputMap().apply(scores(readout));
    }
}
