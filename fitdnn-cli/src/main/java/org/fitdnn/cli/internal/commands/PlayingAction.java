package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.hardware.BenchSetup;
import org.fitdnn.hardware.Playlist;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that knows what a generator plays for a model. With the same options, each means the same signals. */
abstract class PlayingAction extends ModelAction {
    @Option(
            names = "--input",
            paramLabel = "FILE",
            description = "the inputs to make J for; by default, an input of zeros")
    private @Nullable Path input;

    @Option(
            names = "--bits",
            paramLabel = "N",
            description = "the generator's resolution (default: the training profile's, or 16)")
    private @Nullable Integer bits;

    @Option(
            names = "--time-unit",
            paramLabel = "SECONDS",
            description = "one unit of model time (default: the neuron's, the training profile's, or 1e-9)")
    private @Nullable String timeUnit;

    PlayingAction(List<Parameter<?>> more) {
        super(Stream.concat(Stream.of(Options.HARDWARE, Options.PAUSE), more.stream())
                .toList());
    }

    /** The first of these options that was typed. */
    final Optional<String> typed(String... options) {
        return Stream.of(options)
                .filter(spec().commandLine().getParseResult()::hasMatchedOption)
                .findFirst();
    }

    final BenchSetup bench(Model model) {
        return BenchSetup.of(fitdnn(), model, asked());
    }

    /** The settings, with the options that stand for keys of the profile. */
    final Settings asked() {
        Settings asked = given();
        asked = timeUnit == null ? asked : asked.with("hardware.time-unit", timeUnit);
        return bits == null ? asked : asked.with("hardware.drive.bits", bits);
    }

    /** The pause is that of the training, unless another is given. */
    final Playlist playlist(Model model, Dataset inputs, BenchSetup bench) {
        Playlist playlist = new Playlist(
                model, inputs, bench, model.settings().with(given()).get(Options.PAUSE));
        if (playlist.inputPeak() > playlist.inputRange() * (1 + 1e-9)) {
            err().printf(
                            Locale.ROOT,
                            "warning: |J| reaches %.4g, and is clipped at its full scale of %.4g%n",
                            playlist.inputPeak(),
                            playlist.inputRange());
        }
        return playlist;
    }

    final Optional<Path> inputFile() {
        return Optional.ofNullable(input);
    }

    final Dataset inputs(Model model) {
        Schema schema = model.schema();
        if (input == null) {
            return Dataset.of(Schema.unlabelled(schema.features()), new double[1][schema.features()], new double[1][0]);
        }
        return readInputs(input, model);
    }
}
