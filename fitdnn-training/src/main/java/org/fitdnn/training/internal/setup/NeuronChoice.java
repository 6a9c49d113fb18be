package org.fitdnn.training.internal.setup;

import java.util.HashMap;
import java.util.Map;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** Settles the neuron of a run, before the preset fills in the other settings. */
final class NeuronChoice {
    private NeuronChoice() {}

    /** The given and inherited settings, with the neuron as one spec that holds its dotted settings and needs no file. */
    static Settings resolve(Catalog catalog, Settings given) {
        String spec = given.get(Options.NEURON);
        for (Map.Entry<String, String> part :
                given.partsOf(Options.NEURON.name()).entrySet()) {
            spec = catalog.withArgument(Neuron.class, spec, part.getKey(), part.getValue());
        }
        Map<String, String> all = new HashMap<>(given.asMap());
        all.keySet().removeIf(name -> name.startsWith("neuron."));
        all.put(
                Options.NEURON.name(),
                catalog.create(Neuron.class, spec).portableSpec().orElse(spec));
        return Settings.of(all);
    }
}
