package org.fitdnn.neurons.internal.hardware;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.neurons.internal.device.DeviceNeurons;
import org.fitdnn.neurons.internal.hardware.LabImpairments.VaryingParameters;

/**
 * The neurons of specimens whose parameters vary. Each has to be compiled, and has a work space of its own. So the random specimens
 * of a training share eight, in which every parameter is off by ±σ with the signs of a Hadamard matrix. Those have the mean and
 * the variance of the normal distribution, and no two of seven parameters are correlated.
 */
final class NeuronDraws {
    private static final int SHARED = 8;

    private final List<VaryingParameters> varying;
    private final Map<Draw, Neuron> made = new ConcurrentHashMap<>();

    private record Draw(Neuron nominal, Map<String, Double> shifts) {}

    NeuronDraws(Map<String, Impairment> impairments) {
        varying = impairments.values().stream()
                .filter(VaryingParameters.class::isInstance)
                .map(VaryingParameters.class::cast)
                .toList();
    }

    /** By how much the parameters of a device with a serial number are off. The seed says how far they have drifted. */
    Map<String, Double> ofNumbered(long serialKey, long seed) {
        Map<String, Double> shifts = new HashMap<>();
        for (VaryingParameters each : varying) {
            long key = each.drifts() ? RandomStream.key(serialKey, seed) : serialKey;
            each.sigmas()
                    .forEach((name, sigma) -> shifts.merge(
                            name, sigma * new RandomStream(RandomStream.key(key, name)).nextGaussian(), Double::sum));
        }
        return shifts;
    }

    /** The same for a random device. */
    Map<String, Double> ofRandom(long serialKey) {
        Map<String, Double> sigmas = new TreeMap<>();
        varying.forEach(each -> each.sigmas().forEach((name, sigma) -> sigmas.merge(name, sigma, Math::hypot)));
        int row = Math.floorMod(RandomStream.key(serialKey, "neuron"), SHARED);
        Map<String, Double> shifts = new HashMap<>();
        sigmas.forEach((name, sigma) -> {
            int column = 1 + shifts.size() % (SHARED - 1);
            shifts.put(name, Integer.bitCount(row & column) % 2 == 0 ? sigma : -sigma);
        });
        return shifts;
    }

    ScheduledNetwork shifted(ScheduledNetwork network, Map<String, Double> shifts) {
        if (shifts.isEmpty()) {
            return network;
        }
        List<Neuron> neurons = network.neurons().stream()
                .map(nominal ->
                        made.computeIfAbsent(new Draw(nominal, shifts), draw -> DeviceNeurons.shifted(nominal, shifts)))
                .toList();
        return ScheduledNetwork.of(network.schedule(), neurons, network.parameters());
    }
}
