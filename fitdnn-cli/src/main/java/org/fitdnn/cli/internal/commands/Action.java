package org.fitdnn.cli.internal.commands;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.Labs;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;

/** A command. Its own options are annotated fields; its settings become options by being listed. */
abstract class Action implements Callable<Integer> {
    /** The settings of a command that runs a trained model. */
    static final List<Parameter<?>> SOLVING = List.of(
            Options.SOLVER,
            Options.SUBSTEPS,
            Options.TOLERANCE,
            Options.LAB,
            Options.HARDWARE,
            Options.DEVICE,
            Options.BENCH,
            Options.SEED,
            Options.THREADS);

    private final List<Parameter<?>> options;
    private @Nullable CommandSpec spec;
    private @Nullable Commands root;
    private @Nullable Fitdnn fitdnn;

    Action(List<Parameter<?>> options) {
        this.options = options;
    }

    static List<Parameter<?>> joined(List<Parameter<?>> some, Parameter<?>... more) {
        return Stream.concat(some.stream(), Stream.of(more)).toList();
    }

    final CommandLine describe(Commands parent) {
        root = parent;
        spec = CommandSpec.forAnnotatedObject(this);
        spec.usageMessage().sortOptions(false).abbreviateSynopsis(true);
        for (Parameter<?> option : options) {
            String help =
                    option.description() + (option.range().startsWith("one of") ? " (" + option.range() + ")" : "");
            if (option.type().equals(Boolean.class)) {
                spec.addOption(OptionSpec.builder("--" + option.name())
                        .type(Boolean.class)
                        .arity("0..1")
                        .fallbackValue("true")
                        .paramLabel("BOOL")
                        .description(help)
                        .build());
                spec.addOption(OptionSpec.builder("--no-" + option.name())
                        .type(boolean.class)
                        .hidden(true)
                        .build());
            } else {
                String label = option.type().equals(String.class)
                        ? "TEXT"
                        : option.type().equals(Integer.class) ? "N" : "X";
                spec.addOption(OptionSpec.builder("--" + option.name())
                        .type(String.class)
                        .paramLabel(label)
                        .description(help)
                        .build());
            }
        }
        if (!options.isEmpty()) {
            spec.addOption(OptionSpec.builder("--set")
                    .type(Map.class)
                    .auxiliaryTypes(String.class, String.class)
                    .paramLabel("NAME=VALUE")
                    .description("a part of a plug-in or profile, such as hardware.readout.noise=0.03")
                    .build());
            spec.addOption(OptionSpec.builder("--config")
                    .type(Path.class)
                    .paramLabel("FILE")
                    .description("a TOML file of settings, which options override")
                    .build());
        }
        CommandLine line = new CommandLine(spec);
        if (options.containsAll(Options.all())) {
            line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, OptionGroups::render);
        }
        return line;
    }

    /** What the config file and the options give. */
    final Settings given() {
        CommandLine.ParseResult parsed = spec().commandLine().getParseResult();
        Map<String, Object> values = new HashMap<>(parsed.matchedOptionValue("--set", Map.<String, String>of()));
        for (Parameter<?> option : options) {
            if (parsed.hasMatchedOption("--no-" + option.name())) {
                values.put(option.name(), false);
            } else if (parsed.hasMatchedOption("--" + option.name())) {
                values.put(
                        option.name(),
                        parsed.matchedOption("--" + option.name()).getValue());
            }
        }
        Settings typed = Settings.of(values);
        if (!typed.only(options).equals(typed)) {
            throw new BadInputException("--set names a setting that " + spec().name() + " does not use");
        }
        return parsed.hasMatchedOption("--config")
                ? Settings.read(parsed.matchedOption("--config").getValue())
                        .only(options)
                        .with(typed)
                : typed;
    }

    final Fitdnn fitdnn() {
        if (fitdnn == null) {
            fitdnn = Fitdnn.withPlugins(plugins());
        }
        return fitdnn;
    }

    final List<Path> plugins() {
        return Objects.requireNonNull(root).plugins;
    }

    final CommandSpec spec() {
        return Objects.requireNonNull(spec);
    }

    final PrintWriter out() {
        return spec().commandLine().getOut();
    }

    final PrintWriter err() {
        return spec().commandLine().getErr();
    }

    final boolean wantsJson() {
        return Objects.requireNonNull(root).json;
    }

    /** Prints the result in the form that was asked for. Returns 0, for the command to return. */
    final int print(Object json, String text) {
        out().println(wantsJson() ? Output.json(json) : text.stripTrailing());
        return 0;
    }

    /** A stored model, in the lab that the options name. */
    final Model open(Path path) {
        Model model = fitdnn().open(path);
        String setting = given().get(Options.LAB);
        if (setting.isEmpty()) {
            return model;
        }
        Lab lab = Labs.read(fitdnn(), setting);
        lab.warnings().forEach(warning -> err().println("warning: " + warning));
        return Labs.moved(fitdnn(), model, lab);
    }

    /** The impairments that the settings switch on, which every result names. */
    final List<String> announceHardware(Settings settings) {
        List<String> impairments = fitdnn().hardware(settings).impairments();
        if (!impairments.isEmpty()) {
            err().println("Active impairments: " + String.join(", ", impairments));
        }
        return impairments;
    }

    /** The file that the settings name, read to fit a schema. */
    final Data readOwnData(Settings source, Schema schema) {
        return fitdnn().catalog()
                .create(Task.class, Task.OWN_DATA)
                .load(DataRequest.of(source.asMap()).forModel(schema));
    }

    /** The inputs of a model, read as its training read them, but never taken for pixels. */
    final Dataset readInputs(Path file, Model model) {
        Schema schema = model.schema();
        Dataset rows = fitdnn().exactInputs(model, file);
        if (schema.image() != null
                && IntStream.range(0, rows.size())
                        .mapToObj(rows::input)
                        .flatMapToDouble(Arrays::stream)
                        .anyMatch(value -> value > 10)) {
            err().println("warning: " + file
                    + " is taken as written, but the model's pixels run from 0 to 1; divide it by 255");
        }
        return rows;
    }
}
