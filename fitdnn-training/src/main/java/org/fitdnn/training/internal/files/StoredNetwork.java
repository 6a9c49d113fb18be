package org.fitdnn.training.internal.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Scaling;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Stepping;
import org.fitdnn.training.internal.setup.Numerics;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.setup.ScheduleSettings;

/**
 * A network as both model formats hold it: with its neurons as specs.
 *
 * @param schedule that of the paper's case if format 1 can hold the network
 * @param specs one for each neuron
 * @param parameters the weights
 */
record StoredNetwork(Schedule schedule, List<String> specs, Parameters parameters) {
    private static final double[] PROBES = {-2.3, -0.9, -0.21, 0, 0.37, 1.1, 3.7};

    /** Refuses a neuron that could not be built again from the file. */
    static StoredNetwork of(ScheduledNetwork network, Settings settings, PluginResolver plugins) {
        Schedule schedule = network.schedule();
        Parameters parameters = network.parameters();
        boolean unbiased = Arrays.stream(parameters.biases().data, 0, schedule.inputNodes())
                .allMatch(bias -> bias == 0);
        Map<Neuron, String> specs = new HashMap<>();
        return new StoredNetwork(
                unbiased ? schedule.toBuilder().firstLayerBiases(false).build() : schedule,
                network.neurons().stream()
                        .map(neuron -> specs.computeIfAbsent(neuron, each -> specOf(each, settings, plugins.catalog())))
                        .toList(),
                parameters);
    }

    private static String specOf(Neuron neuron, Settings settings, Catalog catalog) {
        String named = settings.get(Options.NEURON);
        Optional<String> known = neuron.portableSpec().or(() -> catalog.specOf(neuron));
        if (known.isPresent()) {
            return known.get();
        }
        if (!catalog.names(Neuron.class).contains(Catalog.nameIn(named))
                || !Arrays.equals(behaviour(neuron), behaviour(catalog.create(Neuron.class, named)))) {
            throw new BadInputException(
                    "the model cannot be saved: its neuron is not the '" + Catalog.nameIn(named)
                            + "' that its settings name, and has no spec to be built from again. Register it in a module, and create it through the catalog");
        }
        return named;
    }

    private static double[] behaviour(Neuron neuron) {
        if (neuron instanceof Nonlinearity f) {
            return Arrays.stream(PROBES).map(f::value).toArray();
        }
        GeneralNeuron general = (GeneralNeuron) neuron;
        return Arrays.stream(PROBES)
                .flatMap(a -> {
                    double[] state = Arrays.stream(general.initialState())
                            .map(value -> value * (1 + a / 10) + a / 100)
                            .toArray();
                    double[] values = new double[state.length];
                    general.rate(state, a, values);
                    return DoubleStream.concat(Arrays.stream(values), DoubleStream.of(general.output(state, a)));
                })
                .toArray();
    }

    /** Format 1. A value without a link would be ignored, and is more likely a sign that the layout was misunderstood. */
    static StoredNetwork ofLayers(
            JsonNode description, DMatrixRMaj input, List<DMatrixRMaj> layers, DMatrixRMaj biases, DMatrixRMaj output) {
        int nodes = input.numRows;
        Schedule schedule =
                ScheduleJson.paper(description, input.numCols - 1, nodes, layers.size() + 1, output.numRows);
        Parameters parameters = Parameters.ofLayers(schedule, input, layers, biases, output);
        for (DMatrixRMaj layer : layers) {
            for (int i = 0; i < layer.getNumElements(); i++) {
                if (layer.get(i) != 0 && schedule.link(i / nodes, nodes + i % nodes) < 0) {
                    throw new BadInputException("the loop with delay "
                            + schedule.loops().get(i / nodes).delayNumber() + " has no source for node "
                            + (i % nodes + 1) + ", so its entry in modulations must be 0");
                }
            }
        }
        return new StoredNetwork(schedule, ScheduleJson.neurons(description, schedule), parameters);
    }

    ObjectNode description() {
        return ScheduleJson.describe(schedule, specs);
    }

    /** The stored settings are made to agree with the network, and to name a solver that can run it. */
    Model toModel(
            PluginResolver plugins,
            Settings stored,
            Schema schema,
            Scaling inputs,
            Scaling targets,
            OptionalDouble brightness) {
        Settings settings = ScheduleSettings.describe(schedule, stored).with(Options.NEURON, specs.get(0));
        specs.forEach(spec -> plugins.requireInstalled(Neuron.class, spec));
        plugins.requireInstalled(Solver.class, settings.get(Options.SOLVER));
        Map<String, Neuron> made = new HashMap<>();
        List<Neuron> neurons = specs.stream()
                .map(spec ->
                        made.computeIfAbsent(spec, each -> plugins.catalog().create(Neuron.class, each)))
                .toList();
        ScheduledNetwork network = ScheduledNetwork.of(schedule, neurons, parameters);
        Numerics.Choice<Solver> solver = new Numerics(plugins, schedule, neurons, Settings.defaults())
                .solver(settings, plugins.hardware(Settings.defaults()));
        return new Model(
                network,
                schema,
                inputs,
                targets,
                brightness,
                plugins.twin(settings).device(solver.plugin(), 1, 0),
                solver.settings());
    }

    /** The schema of a model with these settings. A picture that is scanned has the inputs of all its rows. */
    Schema schema(JsonNode json, Settings settings) {
        long rows = Stepping.of(schedule, settings).scansRows()
                ? json.path("image").path(0).asInt(1)
                : 1;
        return SchemaJson.read(
                json, (int) Math.max(1, Math.min(Integer.MAX_VALUE, rows * schedule.inputs())), schedule.outputs());
    }
}
