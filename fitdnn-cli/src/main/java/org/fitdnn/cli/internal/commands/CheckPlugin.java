package org.fitdnn.cli.internal.commands;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.contract.Check;
import org.fitdnn.contract.Contracts;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Runs the contract checks on a plug-in. The exit code is 1 if one fails.")
final class CheckPlugin extends Action {
    @Parameters(paramLabel = "NAME", description = "the plug-in, perhaps with parameters, as in mackey-glass:p=7")
    private String spec = "";

    CheckPlugin() {
        super(List.of());
    }

    @Override
    public Integer call() {
        List<Object> json = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        boolean passed = true;
        for (Check check : Contracts.of(fitdnn(), spec)) {
            Optional<String> failure = check.run();
            passed &= failure.isEmpty();
            json.add(Output.record("check", check.name(), "passed", failure.isEmpty(), "failure", failure.orElse("")));
            text.append(failure.isEmpty() ? "ok    " : "FAIL  ")
                    .append(check.name())
                    .append(failure.map(where -> ": " + where).orElse(""))
                    .append('\n');
        }
        print(Output.record("passed", passed, "checks", json), text.toString());
        return passed ? 0 : 1;
    }
}
