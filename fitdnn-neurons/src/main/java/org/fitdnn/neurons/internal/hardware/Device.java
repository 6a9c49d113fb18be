package org.fitdnn.neurons.internal.hardware;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.network.Weights;

/** One manufactured device: its impairments, chained. Each has its own random streams, whichever others are active. */
final class Device implements Circuit {
    private final Architecture shape;
    private final Impairment[] chain;
    private final long[] keys;
    private final long noiseKey;
    private final boolean actsInTime;
    // The places in the chain that act on each weight or node. Asking all the others would take longer than acting.
    private final int[] modulating;
    private final int[] delaying;
    private final int[] measuring;

    Device(Map<String, Impairment> impairments, Architecture shape, long serialKey, long seed) {
        this.shape = shape;
        noiseKey = RandomStream.key(serialKey, seed);
        List<Map.Entry<String, Impairment>> ranked = impairments.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getValue().rank()))
                .toList();
        chain = ranked.stream()
                .map(entry -> entry.getValue()
                        .manufacture(shape, new RandomStream(RandomStream.key(serialKey, entry.getKey()))))
                .toArray(Impairment[]::new);
        keys = ranked.stream()
                .mapToLong(entry -> RandomStream.key(noiseKey, entry.getKey()))
                .toArray();
        actsInTime = impairments.values().stream().anyMatch(Impairment::actsInTime);
        modulating = overriding("modulate", int.class, double.class);
        delaying = overriding("readOffset", RandomStream.class);
        measuring = overriding("measure", double.class, RandomStream.class);
    }

    private int[] overriding(String method, Class<?>... parameters) {
        return IntStream.range(0, chain.length)
                .filter(i -> {
                    try {
                        return chain[i].getClass().getMethod(method, parameters).getDeclaringClass()
                                != Impairment.class;
                    } catch (NoSuchMethodException e) {
                        throw new LinkageError("Impairment has no method " + method, e);
                    }
                })
                .toArray();
    }

    Circuit circuit() {
        return actsInTime ? this : Circuit.IDEAL;
    }

    /** The signal as the generator puts it out. */
    double[] generate(double[] signal) {
        for (Impairment impairment : chain) {
            impairment.generate(signal);
        }
        return signal;
    }

    /** Turns the biases and modulations that were set into those that act, in place. */
    void program(Weights weights) {
        generate(weights.biases().data);
        int nodes = shape.nodes();
        double[] signal = new double[(shape.layers() - 1) * nodes];
        for (int loop = 0; loop < shape.loops(); loop++) {
            for (int layer = 0; layer < shape.layers() - 1; layer++) {
                System.arraycopy(weights.modulations().get(layer).data, loop * nodes, signal, layer * nodes, nodes);
            }
            modulate(loop, generate(signal));
            for (int layer = 0; layer < shape.layers() - 1; layer++) {
                System.arraycopy(signal, layer * nodes, weights.modulations().get(layer).data, loop * nodes, nodes);
            }
        }
    }

    private double[] modulate(int loop, double... gains) {
        for (int i : modulating) {
            for (int slot = 0; slot < gains.length; slot++) {
                gains[slot] = chain[i].modulate(loop, gains[slot]);
            }
        }
        return gains;
    }

    /** How a loop's gain follows its setting, well inside its limits. */
    double gainSlope(int loop) {
        double setting = Math.min(
                        1,
                        Stream.of(chain)
                                .mapToDouble(Impairment::gainLimit)
                                .min()
                                .orElse(1))
                / 2;
        double[] gains = modulate(loop, setting, -setting);
        return (gains[0] - gains[1]) / (2 * setting);
    }

    /** Turns the last layer into what is recorded, in place. */
    double[] measure(double[] readout, long sample) {
        for (int i : measuring) {
            RandomStream random = new RandomStream(RandomStream.key(keys[i], sample));
            for (int node = 0; node < readout.length; node++) {
                readout[node] = chain[i].measure(readout[node], random);
            }
        }
        return readout;
    }

    @Override
    public double leak(int loop) {
        return modulate(loop, 0)[0];
    }

    @Override
    public double delayOffset(int loop) {
        return total(impairment -> impairment.delayOffset(loop));
    }

    @Override
    public double lag() {
        return total(Impairment::lag);
    }

    @Override
    public double processNoise() {
        return Math.sqrt(total(impairment -> Math.pow(impairment.processNoise(), 2)));
    }

    @Override
    public long noiseKey(long sample) {
        return RandomStream.key(noiseKey, sample);
    }

    @Override
    public double drift(long sample) {
        double drift = 0;
        for (int i = 0; i < chain.length; i++) {
            drift += chain[i].drift(sample, keys[i]);
        }
        return drift;
    }

    @Override
    public double[] readOffsets(long sample, int nodes) {
        double[] offsets = new double[nodes];
        for (int i : delaying) {
            RandomStream random = new RandomStream(RandomStream.key(~keys[i], sample));
            for (int node = 0; node < nodes; node++) {
                offsets[node] += chain[i].readOffset(random);
            }
        }
        return offsets;
    }

    private double total(ToDoubleFunction<Impairment> part) {
        double total = 0;
        for (Impairment impairment : chain) {
            total += part.applyAsDouble(impairment);
        }
        return total;
    }
}
