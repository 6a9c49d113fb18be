package org.fitdnn.cli.internal.commands;

import java.util.List;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(description = "Prints a completion script for bash and zsh. Use it with: source <(fitdnn completion)")
final class Completion extends Action {
    Completion() {
        super(List.of());
    }

    @Override
    public Integer call() {
        String script = AutoComplete.bash("fitdnn", spec().root().commandLine());
        return print(script, script);
    }
}
