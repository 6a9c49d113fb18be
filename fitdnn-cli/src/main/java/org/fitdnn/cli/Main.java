package org.fitdnn.cli;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.fitdnn.cli.internal.commands.Commands;
import org.fitdnn.cli.internal.output.Logs;
import org.fitdnn.cli.internal.output.StandardOutput;

/** Starts the command line. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        Logs.configure(List.of(arguments).contains("--verbose"));
        PrintWriter out = new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(new StandardOutput(), StandardCharsets.UTF_8)));
        PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
        System.exit(Commands.run(arguments, out, err));
    }
}
