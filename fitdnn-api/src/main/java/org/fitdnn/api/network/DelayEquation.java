package org.fitdnn.api.network;

import java.util.Locale;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;

/**
 * The delay equation of one network and one input, on 0 ≤ t ≤ LNθ. J, b and each M_d are set to one value in each slot.
 *
 * @deprecated Use {@link org.fitdnn.api.schedule.ScheduleEquation}.
 */
@Deprecated
public final class DelayEquation {
    private final Network network;
    private final double[] drive;
    private final long sample;
    private final Circuit circuit;

    /**
     * An ideal equation.
     *
     * @param drive J in each slot of the first layer
     * @param sample the number of this solve: under hardware, the same number gives the same noise and drift
     */
    public DelayEquation(Network network, double[] drive, long sample) {
        this(network, drive, sample, Circuit.IDEAL);
    }

    /** An equation with effects in time, for solvers that march in time. */
    public DelayEquation(Network network, double[] drive, long sample, Circuit circuit) {
        if (drive.length != network.architecture().nodes()) {
            throw new IllegalArgumentException("the drive needs one value for each node, not " + drive.length);
        }
        this.network = network;
        this.drive = drive.clone();
        this.sample = sample;
        this.circuit = circuit;
    }

    public Network network() {
        return network;
    }

    public Architecture architecture() {
        return network.architecture();
    }

    public long sample() {
        return sample;
    }

    public Circuit circuit() {
        return circuit;
    }

    /** J in each slot of the first layer. */
    public double[] drive() {
        return drive.clone();
    }

    /** J in a slot, counted through all layers; 0 after the first layer. */
    public double drive(int slot) {
        return slot < drive.length ? drive[slot] : 0;
    }

    /** b in a slot; 0 in the first layer. */
    public double bias(int slot) {
        return slot < drive.length ? 0 : network.weights().biases().get(slot - drive.length);
    }

    /** M_d in a slot. In the first layer, and wherever the loop would not come from the layer before, it only leaks. */
    public double modulation(int loop, int slot) {
        int layer = slot / drive.length;
        int node = slot % drive.length;
        return layer > 0 && architecture().links(loop, node)
                ? network.weights().modulations().get(layer - 1).get(loop, node)
                : circuit.leak(loop);
    }

    /** τ_d, in slots. */
    public double delay(int loop) {
        return architecture().delays().get(loop) + circuit.delayOffset(loop);
    }

    /** The value at time t of a signal with the given steps, after the circuit's low-pass. */
    public double played(IntToDoubleFunction steps, double t) {
        int slot = architecture().slotAt(t);
        double theta = architecture().theta();
        return LowPass.of(circuit, theta).played(steps, 0, slot, t / theta - slot);
    }

    /** The times at which the nodes of the last layer are read; see {@link ReadTiming}. */
    public double[] readTimes() {
        Architecture shape = architecture();
        double[] late = circuit.readOffsets(sample, drive.length);
        ReadTiming timing = ReadTiming.of(network.neuron(), circuit, shape.loops());
        return IntStream.range(0, drive.length)
                .mapToDouble(node ->
                        shape.theta() * timing.time(shape.slots() - drive.length + node, late[node], shape.slots()))
                .toArray();
    }

    /** An error that says in which slot a solver had to stop, why, and what to try. */
    public NumericalException failureAt(double t, String causeAndAdvice) {
        int slot = architecture().slotAt(t);
        return new NumericalException(String.format(
                Locale.ROOT,
                "the solver stopped at t = %.6g (layer %d, slot %d): %s",
                t,
                slot / drive.length + 1,
                slot % drive.length + 1,
                causeAndAdvice));
    }
}
