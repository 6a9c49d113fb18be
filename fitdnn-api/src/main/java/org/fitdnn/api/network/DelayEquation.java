package org.fitdnn.api.network;

import java.util.Locale;
import org.fitdnn.api.NumericalException;

/** The delay equation of one network and one input, on 0 ≤ t ≤ LNθ. J, b and each M_d are constant within a slot. */
public final class DelayEquation {
    private final Network network;
    private final double[] drive;
    private final long noiseKey;

    /**
     * An equation from its parts.
     *
     * @param drive J in each slot of the first layer
     * @param noiseKey the key of any noise in this solve: the same key gives the same noise
     */
    public DelayEquation(Network network, double[] drive, long noiseKey) {
        if (drive.length != network.architecture().nodes()) {
            throw new IllegalArgumentException("the drive needs one value for each node, not " + drive.length);
        }
        this.network = network;
        this.drive = drive.clone();
        this.noiseKey = noiseKey;
    }

    public Network network() {
        return network;
    }

    public Architecture architecture() {
        return network.architecture();
    }

    public long noiseKey() {
        return noiseKey;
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

    /** M_d in a slot; 0 in the first layer, and wherever the loop would not come from the layer before. */
    public double modulation(int loop, int slot) {
        int layer = slot / drive.length;
        int node = slot % drive.length;
        return layer > 0 && architecture().links(loop, node)
                ? network.weights().modulations().get(layer - 1).get(loop, node)
                : 0;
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
