package org.fitdnn.api.plugin;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The checked values that a user gave for a plug-in's parameters. */
public final class Arguments {
    private final Map<String, Object> given;

    private Arguments(Map<String, Object> given) {
        this.given = Map.copyOf(given);
    }

    /** Checks each text against the parameter of its name. */
    public static Arguments of(List<Parameter<?>> parameters, Map<String, String> texts) {
        Map<String, Parameter<?>> byName = new LinkedHashMap<>();
        parameters.forEach(parameter -> byName.put(parameter.name(), parameter));
        Map<String, Object> given = new HashMap<>();
        texts.forEach((name, text) -> {
            Parameter<?> parameter = byName.get(name);
            if (parameter == null) {
                throw Names.unknown("parameter", name, byName.keySet());
            }
            given.put(name, parameter.parse(text));
        });
        return new Arguments(given);
    }

    /** The given value, or else the default. */
    public <T> T get(Parameter<T> parameter) {
        return given(parameter).orElse(parameter.defaultValue());
    }

    /** The value, if the user gave one. */
    public <T> Optional<T> given(Parameter<T> parameter) {
        return Optional.ofNullable(given.get(parameter.name())).map(parameter.type()::cast);
    }
}
