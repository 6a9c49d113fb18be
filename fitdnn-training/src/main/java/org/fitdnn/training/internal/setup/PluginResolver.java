package org.fitdnn.training.internal.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.plugin.PluginId;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.text.Toml;

/** Builds the plug-ins that settings name. */
public final class PluginResolver {

    private final Catalog catalog;

    public PluginResolver(Catalog catalog) {
        this.catalog = catalog;
    }

    public <T> T create(Class<T> kind, Parameter<String> option, Settings settings) {
        return catalog.create(kind, settings.get(option), settings.partsOf(option.name()));
    }

    public void requireInstalled(Class<?> kind, String spec) {
        if (!catalog.names(kind).contains(Catalog.nameIn(spec))) {
            throw new BadInputException("it needs the " + PluginId.kindName(kind) + " '" + Catalog.nameIn(spec)
                    + "', which is not installed; add its jar with --plugins");
        }
    }

    public Catalog catalog() {
        return catalog;
    }

    public Data load(Settings settings, Optional<Schema> schema) {
        DataRequest request = DataRequest.of(settings.only(DataOptions.all()).asMap());
        String task = taskOf(settings);
        Data data = catalog.create(Task.class, task, settings.partsOf(Options.TASK.name()))
                .load(schema.map(request::forModel).orElse(request));
        return new Data(data.train(), data.test(), task);
    }

    private static String taskOf(Settings settings) {
        if (!settings.get(Options.TASK).isEmpty()) {
            return settings.get(Options.TASK);
        }
        return settings.get(DataOptions.DATA).isEmpty() ? "fashion-mnist-sample" : Task.OWN_DATA;
    }

    public DelayStrategy delays(Settings settings) {
        String spec = settings.get(Options.DELAYS);
        return catalog.create(
                DelayStrategy.class,
                spec.matches("\\s*[-+\\d].*") ? "list:" + spec : spec,
                settings.partsOf(Options.DELAYS.name()));
    }

    public List<Augmentation> augmentations(Settings settings, Schema schema) {
        List<String> specs = Stream.of(settings.get(Options.AUGMENT).strip().split("\\s+"))
                .filter(spec -> !spec.isEmpty() && !spec.equals("none"))
                .toList();
        for (String part : settings.partsOf(Options.AUGMENT.name()).keySet()) {
            if (specs.stream().noneMatch(spec -> part.startsWith(Catalog.nameIn(spec) + "."))) {
                throw new BadInputException("augment." + part + " belongs to none of the augmentations in use ("
                        + settings.get(Options.AUGMENT) + ")");
            }
        }
        List<Augmentation> augmentations = new ArrayList<>();
        for (String spec : specs) {
            Augmentation augmentation =
                    catalog.create(Augmentation.class, spec, settings.partsOf("augment." + Catalog.nameIn(spec)));
            augmentation.objection(schema).ifPresent(reason -> {
                throw new BadInputException("the augmentation " + Catalog.nameIn(spec) + " does not suit this data: "
                        + reason + ". Change --augment");
            });
            augmentations.add(augmentation);
        }
        return augmentations;
    }

    /** What a model with these settings runs on by itself: the twin of its lab, or else ideal hardware. */
    public Hardware twin(Settings own) {
        return catalog.create(Hardware.class, "ideal")
                .with(LabChoice.hasLab(own) ? LabProfile.twinOf(own.partsOf(Options.HARDWARE.name())) : Map.of());
    }

    /** The profile that the settings name for a model. The weights of a lab's model mean nothing without its twin. */
    public Hardware hardware(Settings own, Settings asked) {
        if (!LabChoice.hasLab(own)) {
            return hardware(asked);
        }
        if (!asked.get(Options.HARDWARE).equals("ideal")) {
            throw new BadInputException(
                    "this model's hardware is that of its lab. Give another with --lab, or change a key with --set hardware.KEY=VALUE");
        }
        return twin(own).with(asked.partsOf(Options.HARDWARE.name()));
    }

    public Hardware hardware(Settings settings) {
        String profile = settings.get(Options.HARDWARE);
        Map<String, String> changes = settings.partsOf(Options.HARDWARE.name());
        if (catalog.names(Hardware.class).contains(profile)
                || !(profile.matches(".*[./\\\\].*") || Files.exists(Path.of(profile)))) {
            return catalog.create(Hardware.class, profile).with(changes);
        }
        Map<String, String> values = Toml.flatten(Toml.read(Path.of(profile)));
        values.putAll(changes);
        try {
            return catalog.create(Hardware.class, "ideal").with(values);
        } catch (BadInputException e) {
            throw new BadInputException(profile + ": " + e.getMessage(), e);
        }
    }
}
