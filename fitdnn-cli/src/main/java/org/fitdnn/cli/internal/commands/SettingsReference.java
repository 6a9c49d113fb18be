package org.fitdnn.cli.internal.commands;

import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** Prints docs/settings.md from the one list of settings. */
public final class SettingsReference {
    private static final String HEAD = """
            # Settings

            Each setting is an option of `train` (`--batch-size 16`), a key in a config or a study (`batch-size = 16`), and an
            argument in [Python](python.md) (`batch_size=16`). [Commands](commands.md#settings) says which of them wins.

            The defaults below are those for the built-in sample. The [presets](training.md) choose others for other data, and a
            run's `config.toml` holds the values that it used. `fitdnn list` shows the plug-ins and their parameters.

            `config/settings-reference > docs/settings.md` writes this page from the code.
            """;

    private SettingsReference() {}

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create();
        Data sample = fitdnn.load(Settings.defaults());
        Settings tuned = fitdnn.resolve(Settings.defaults(), sample);
        Settings paper = fitdnn.resolve(Settings.defaults().with(Options.PRESET, "paper"), sample);
        StringBuilder page = new StringBuilder(HEAD);
        OptionGroups.of(Options.all(), Parameter::name).forEach((heading, options) -> {
            page.append("\n## " + heading + "\n\n| Setting | Meaning | Values | Default |\n|---|---|---|---|\n");
            options.forEach(option -> page.append("| `" + option.name() + "` | "
                    + option.description().replace("|", "\\|") + " | " + values(option) + " | "
                    + defaults(option, tuned, paper) + " |\n"));
        });
        System.out.print(page);
    }

    private static String values(Parameter<?> option) {
        if (option.type().equals(Boolean.class)) {
            return "true or false";
        }
        if (option.type().equals(String.class)) {
            return option.range().isEmpty() ? "text" : option.range().replaceFirst("^one of ", "");
        }
        return (option.type().equals(Integer.class) ? "whole number" : "number")
                + (option.range().isEmpty() ? "" : ", " + option.range())
                + (option.unit().isEmpty() ? "" : ", in " + option.unit());
    }

    private static String defaults(Parameter<?> option, Settings tuned, Settings paper) {
        boolean alike = option.equals(Options.PRESET) || tuned.get(option).equals(paper.get(option));
        return shown(tuned.get(option)) + (alike ? "" : "; with `paper`, " + shown(paper.get(option)));
    }

    private static String shown(Object value) {
        String text = value instanceof Double ? value.toString().replaceFirst("\\.0$", "") : value.toString();
        return text.isEmpty() ? "none" : "`" + text + "`";
    }
}
