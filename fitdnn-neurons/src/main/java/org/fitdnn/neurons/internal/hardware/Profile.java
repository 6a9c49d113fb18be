package org.fitdnn.neurons.internal.hardware;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;

/** A table of keys, each of which names an impairment or a further parameter of one in its table. */
final class Profile implements Hardware {
    private static final Parameter<Double> TIME_UNIT =
            Parameter.real("time-unit", 1e-9, "").positive();

    /** It changes no signal, but only what the page to build from asks for. */
    private static final Parameter<String> MEDIUM =
            Parameter.text("loops.medium", "fibre", "").oneOf("fibre", "electronic");

    private final Catalog catalog;
    private final Map<String, String> values;
    private final Map<String, Impairment> active;

    private Profile(Catalog catalog, Map<String, String> values, Map<String, Impairment> active) {
        this.catalog = catalog;
        this.values = Collections.unmodifiableMap(new TreeMap<>(values));
        this.active = new TreeMap<>(active);
    }

    static Profile of(Catalog catalog, Map<String, String> values) {
        Set<String> known = new TreeSet<>(Set.of(TIME_UNIT.name(), MEDIUM.name()));
        Map<String, Impairment> active = new HashMap<>();
        for (String name : catalog.names(Impairment.class)) {
            Map<String, String> arguments = new HashMap<>();
            known.add(name);
            keysOf(catalog, name).forEach((key, parameter) -> {
                known.add(key);
                if (values.containsKey(key)) {
                    arguments.put(parameter, values.get(key));
                }
            });
            if (values.containsKey(name)) {
                active.put(name, catalog.create(Impairment.class, name, arguments));
            }
        }
        for (String key : values.keySet()) {
            if (!known.contains(key)) {
                throw Names.unknown("hardware key", key, known);
            }
        }
        TIME_UNIT.parse(values.getOrDefault(TIME_UNIT.name(), "1"));
        MEDIUM.parse(values.getOrDefault(MEDIUM.name(), MEDIUM.defaultValue()));
        SignalLimits limits = SpecimenSolver.limitsOf(active);
        if (limits.leastGain() >= limits.mostGain()) {
            throw new BadInputException("modulator.min-gain is " + limits.leastGain()
                    + ", and must lie below the largest gain, which is " + limits.mostGain());
        }
        return new Profile(catalog, values, active);
    }

    /** The keys that an impairment reads, each with the name of the parameter that it fills. */
    private static Map<String, String> keysOf(Catalog catalog, String impairment) {
        String table = impairment.substring(0, impairment.indexOf('.') + 1);
        Map<String, String> keys = new HashMap<>();
        for (Parameter<?> parameter :
                catalog.factory(Impairment.class, impairment).parameters()) {
            String name = parameter.name();
            keys.put(keys.isEmpty() ? impairment : name.contains(".") ? name : table + name, name);
        }
        return keys;
    }

    @Override
    public Map<String, String> values() {
        return values;
    }

    @Override
    public Hardware with(Map<String, String> changes) {
        Map<String, String> changed = new HashMap<>(values);
        changed.putAll(changes);
        return changes.isEmpty() ? this : of(catalog, changed);
    }

    @Override
    public List<String> impairments() {
        return List.copyOf(active.keySet());
    }

    @Override
    public Hardware only(String impairment) {
        return onlyThese(Set.of(impairment));
    }

    @Override
    public Hardware onlyThese(Set<String> impairments) {
        Map<String, Impairment> kept = new HashMap<>();
        for (String name : impairments) {
            if (!active.containsKey(name)) {
                throw Names.unknown("active impairment", name, active.keySet());
            }
            kept.put(name, active.get(name));
        }
        return new Profile(catalog, values, kept);
    }

    @Override
    public double timeUnit() {
        return Optional.ofNullable(values.get(TIME_UNIT.name()))
                .map(TIME_UNIT::parse)
                .orElse(TIME_UNIT.defaultValue());
    }

    @Override
    public boolean actsInTime() {
        return active.values().stream().anyMatch(Impairment::actsInTime);
    }

    @Override
    public Solver device(Solver solver, int device, long seed) {
        if (actsInTime() && !solver.marchesInTime()) {
            throw new BadInputException("this hardware profile needs a solver that marches in time, such as trapezoid");
        }
        return active.isEmpty() ? solver : new SpecimenSolver(solver, active, device, seed);
    }
}
