package org.fitdnn.contract;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.plugin.PluginId;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;

/** Finds the checks for a plug-in by its kind. */
public final class Contracts {
    private Contracts() {}

    /** The checks for every plug-in of this name, built from the spec, such as {@code mackey-glass:p=7}. */
    public static List<Check> of(Fitdnn fitdnn, String spec) {
        Set<PluginId> all = fitdnn.catalog().factories().keySet();
        List<PluginId> named = all.stream()
                .filter(id -> id.name().equals(Catalog.nameIn(spec)))
                .toList();
        if (named.isEmpty()) {
            throw Names.unknown(
                    "plug-in",
                    Catalog.nameIn(spec),
                    all.stream().map(PluginId::name).distinct().toList());
        }
        // A neuron and a task may share a name; the spec's parameters then tell which is meant.
        List<PluginId> fitting =
                named.stream().filter(id -> accepts(fitdnn.catalog(), id, spec)).toList();
        List<Check> checks = new ArrayList<>();
        for (PluginId id : fitting.isEmpty() ? named.subList(0, 1) : fitting) {
            String prefix = id.kindName() + " " + id.name() + ": ";
            Object plugin = fitdnn.catalog().create(id.kind(), spec);
            checks.add(new Check(
                    prefix + "it is described, and its defaults lie in their ranges",
                    () -> checkDeclaration(fitdnn.catalog().factory(id.kind(), id.name()))));
            BiConsumer<String, Runnable> add = (name, body) -> checks.add(new Check(prefix + name, body));
            if (plugin instanceof Neuron neuron) {
                NeuronChecks.add(add, fitdnn.catalog(), neuron);
            } else if (plugin instanceof Solver solver) {
                SolverChecks.add(add, fitdnn.catalog(), spec, solver);
            } else if (plugin instanceof GradientEstimator estimator) {
                SolverChecks.add(add, fitdnn.catalog(), estimator);
            } else {
                PartChecks.add(add, plugin);
            }
        }
        return checks;
    }

    private static void checkDeclaration(Factory<?> factory) {
        Check.require(!factory.description().isBlank(), () -> "it has no description");
        Check.require(
                factory.parameters().stream().map(Parameter::name).distinct().count()
                        == factory.parameters().size(),
                () -> "two parameters share a name");
        factory.parameters()
                .forEach(parameter -> parameter.parse(parameter.defaultValue().toString()));
    }

    private static boolean accepts(Catalog catalog, PluginId id, String spec) {
        try {
            catalog.create(id.kind(), spec);
            return true;
        } catch (BadInputException e) {
            return false;
        }
    }
}
