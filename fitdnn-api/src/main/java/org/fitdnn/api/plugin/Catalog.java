package org.fitdnn.api.plugin;

import com.google.common.collect.MapMaker;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Neuron;

/**
 * Every registered plug-in. Builds one from a <em>spec</em>: {@code name}, {@code name:key=value,key=value}, or
 * {@code name:text}, which gives the whole text to the first parameter, as in {@code expr:sin(a)^2}.
 */
public final class Catalog {
    private final Map<PluginId, Factory<?>> factories;

    /** The spec of each neuron that is still in use, so that a model can be saved with it. */
    private final Map<Object, String> specs = new MapMaker().weakKeys().makeMap();

    public Catalog(Map<PluginId, Factory<?>> factories) {
        Map<PluginId, Factory<?>> sorted = new LinkedHashMap<>();
        factories.entrySet().stream()
                .sorted(Map.Entry.comparingByKey(
                        Comparator.comparing((PluginId id) -> id.kindName()).thenComparing(PluginId::name)))
                .forEach(entry -> sorted.put(entry.getKey(), entry.getValue()));
        this.factories = Collections.unmodifiableMap(sorted);
    }

    /** The name that a spec starts with. */
    public static String nameIn(String spec) {
        return spec.split(":", 2)[0].strip();
    }

    /** All plug-ins, by kind and then by name. */
    public Map<PluginId, Factory<?>> factories() {
        return factories;
    }

    public List<String> names(Class<?> kind) {
        return factories.keySet().stream()
                .filter(id -> id.kind().equals(kind))
                .map(PluginId::name)
                .toList();
    }

    /** The factory of this name; an unknown name is refused with the near matches. */
    public Factory<?> factory(Class<?> kind, String name) {
        List<String> known = names(kind);
        if (!known.contains(name)) {
            throw Names.unknown(PluginId.kindName(kind), name, known);
        }
        return Objects.requireNonNull(factories.get(new PluginId(kind, name)));
    }

    public <T> T create(Class<T> kind, String spec) {
        return create(kind, spec, Map.of());
    }

    /** Builds a plug-in, with further arguments that override those in the spec. */
    public <T> T create(Class<T> kind, String spec, Map<String, String> overrides) {
        String name = nameIn(spec);
        Factory<?> factory = factory(kind, name);
        try {
            Map<String, String> texts = argumentsIn(kind, spec);
            texts.putAll(overrides);
            T plugin = kind.cast(factory.create(Arguments.of(factory.parameters(), texts)));
            if (plugin instanceof Neuron) {
                specs.put(plugin, overrides.isEmpty() ? spec : specOf(name, texts));
            }
            return plugin;
        } catch (BadInputException e) {
            // The only plug-in of its kind may bear that kind's name.
            String kindName = PluginId.kindName(kind);
            throw new BadInputException(
                    ((" " + kindName).endsWith(" " + name) ? kindName : kindName + " " + name) + ": " + e.getMessage(),
                    e);
        }
    }

    /** The spec with one argument set, which is how a study scans a plug-in's parameter. */
    public String withArgument(Class<?> kind, String spec, String parameter, String value) {
        Map<String, String> texts = argumentsIn(kind, spec);
        texts.put(parameter, value);
        Arguments.of(factory(kind, nameIn(spec)).parameters(), texts);
        return specOf(nameIn(spec), texts);
    }

    /** The spec from which this catalog built this very neuron, if it did. */
    public Optional<String> specOf(Neuron neuron) {
        return Optional.ofNullable(specs.get(neuron));
    }

    private static String specOf(String name, Map<String, String> texts) {
        return texts.entrySet().stream()
                .map(entry -> entry.getKey() + "=" + entry.getValue())
                .collect(Collectors.joining(",", name + ":", ""));
    }

    /** The texts that a spec gives, by the names of their parameters. They are not checked yet. */
    public Map<String, String> argumentsIn(Class<?> kind, String spec) {
        List<Parameter<?>> parameters = factory(kind, nameIn(spec)).parameters();
        Map<String, String> texts = new LinkedHashMap<>();
        String[] nameAndRest = spec.split(":", 2);
        if (nameAndRest.length == 1 || nameAndRest[1].isBlank()) {
            return texts;
        }
        // Only a comma before "key=" separates, so formulas, lists and paths may hold commas.
        for (String part : nameAndRest[1].split(",(?=\\s*[A-Za-z][\\w-]*\\s*=)", -1)) {
            boolean named = part.matches("(?s)\\s*[A-Za-z][\\w-]*\\s*=.*");
            if (!named && parameters.isEmpty()) {
                throw new BadInputException("it has no parameters, so leave out ':" + part + "'");
            }
            String key = named
                    ? part.substring(0, part.indexOf('=')).strip()
                    : parameters.get(0).name();
            if (texts.put(key, named ? part.substring(part.indexOf('=') + 1) : part) != null) {
                throw new BadInputException(key + " is given twice");
            }
        }
        return texts;
    }
}
