package org.fitdnn.training;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.internal.text.Toml;
import org.jspecify.annotations.Nullable;

/**
 * The {@link Options} that have been given, each checked as it is added. Immutable.
 *
 * <p>A dotted name reaches into a plug-in or a profile: {@code neuron.beta}, {@code augment.noise.sigma}, {@code
 * hardware.readout.bits}.
 */
public final class Settings {
    private static final Map<String, Parameter<?>> KNOWN = Options.all().stream()
            .collect(Collectors.toMap(
                    Parameter::name, Function.identity(), (first, second) -> first, LinkedHashMap::new));
    private static final Set<String> WITH_PARTS =
            Set.of("task", "neuron", "delays", "solver", "estimator", "optimizer", "augment", "hardware", "bench");

    private final Map<String, String> texts;

    private Settings(Map<String, String> texts) {
        this.texts = Collections.unmodifiableMap(texts);
    }

    /** Nothing given: the default preset on the embedded sample. */
    public static Settings defaults() {
        return new Settings(Map.of());
    }

    /** Settings from names and values. */
    public static Settings of(Map<String, ?> values) {
        Map<String, String> texts = new TreeMap<>();
        values.forEach((name, value) -> texts.put(name, checked(name, String.valueOf(value))));
        return new Settings(texts);
    }

    /** Reads a TOML file whose keys are the names of the settings. */
    public static Settings read(Path config) {
        Map<String, String> values = Toml.flatten(Toml.read(config));
        try {
            return of(values);
        } catch (BadInputException e) {
            throw new BadInputException(config + ": " + e.getMessage(), e);
        }
    }

    private static String checked(String name, String text) {
        if (name.contains(".") && WITH_PARTS.contains(name.substring(0, name.indexOf('.')))) {
            return text;
        }
        Parameter<?> parameter = KNOWN.get(name);
        if (parameter == null) {
            throw Names.unknown("setting", name, KNOWN.keySet());
        }
        if (parameter.equals(Options.NODES)) {
            return sizesIn(text).stream().map(String::valueOf).collect(Collectors.joining(","));
        }
        return String.valueOf(parameter.parse(text));
    }

    private static List<Integer> sizesIn(String text) {
        return Stream.of(text.split(",", -1)).map(Options.NODES::parse).toList();
    }

    /** These settings with one added or changed. */
    public Settings with(String name, Object value) {
        return with(of(Map.of(name, value)));
    }

    public <T> Settings with(Parameter<T> option, T value) {
        return with(option.name(), value);
    }

    /** These settings, overridden by others. Naming another plug-in or profile drops the parts of the old one. */
    public Settings with(Settings overrides) {
        Map<String, String> merged = new TreeMap<>(texts);
        overrides.texts.forEach((name, text) -> {
            if (texts.containsKey(name) && !text.equals(texts.get(name))) {
                merged.keySet().removeIf(old -> old.startsWith(name + "."));
            }
        });
        merged.putAll(overrides.texts);
        return new Settings(merged);
    }

    /** Only the given options, with their dotted parts. */
    public Settings only(Collection<? extends Parameter<?>> options) {
        Map<String, String> kept = new TreeMap<>(texts);
        kept.keySet()
                .removeIf(name -> options.stream().noneMatch(option -> (name + ".").startsWith(option.name() + ".")));
        return new Settings(kept);
    }

    /** These settings without an option and its dotted parts. */
    public Settings without(Parameter<?> option) {
        Map<String, String> kept = new TreeMap<>(texts);
        kept.keySet().removeIf(name -> (name + ".").startsWith(option.name() + "."));
        return new Settings(kept);
    }

    /** The nodes of each layer: {@link Options#NODES} if that is a list, and else that number {@link Options#LAYERS} times. */
    public List<Integer> layerSizes() {
        return listsSizes()
                ? sizesIn(texts.getOrDefault(Options.NODES.name(), ""))
                : Collections.nCopies(get(Options.LAYERS), get(Options.NODES));
    }

    /** Whether {@link Options#NODES} is a list with a size for each layer. */
    public boolean listsSizes() {
        return texts.getOrDefault(Options.NODES.name(), "").contains(",");
    }

    /** The slots between inputs that follow each other with the state carried. Empty if each input starts from rest. */
    public OptionalInt pause() {
        boolean backToBack = isGiven(Options.BACK_TO_BACK) ? get(Options.BACK_TO_BACK) : isGiven(Options.PAUSE);
        if (!backToBack && get(Options.PAUSE) > 0) {
            throw new BadInputException("a pause lies between inputs that run back to back; add --back-to-back");
        }
        return backToBack ? OptionalInt.of(get(Options.PAUSE)) : OptionalInt.empty();
    }

    /** The given value, or else the option's default. Of a list of {@link #layerSizes} it is the first. */
    public <T> T get(Parameter<T> option) {
        String text = texts.get(option.name());
        return text == null
                ? option.defaultValue()
                : option.parse(option.equals(Options.NODES) ? text.split(",", 2)[0] : text);
    }

    public boolean isGiven(Parameter<?> option) {
        return texts.containsKey(option.name());
    }

    /** The dotted settings under a name, without that name. */
    public Map<String, String> partsOf(String name) {
        Map<String, String> parts = new TreeMap<>();
        texts.forEach((key, text) -> {
            if (key.startsWith(name + ".")) {
                parts.put(key.substring(name.length() + 1), text);
            }
        });
        return parts;
    }

    /** What has been given, as text. */
    public Map<String, String> asMap() {
        return texts;
    }

    /** What has been given, as a file that {@link #read} takes. */
    public String toToml() {
        ObjectNode table = JsonNodeFactory.instance.objectNode();
        KNOWN.forEach((name, option) -> {
            if (isGiven(option)) {
                table.putPOJO(name, option.equals(Options.NODES) && listsSizes() ? layerSizes() : get(option));
            }
            partsOf(name).forEach((part, text) -> table.put(name + "." + part, text));
        });
        return Toml.write(table);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Settings settings && texts.equals(settings.texts);
    }

    @Override
    public int hashCode() {
        return texts.hashCode();
    }

    @Override
    public String toString() {
        return texts.toString();
    }
}
