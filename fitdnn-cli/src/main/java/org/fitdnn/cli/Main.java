package org.fitdnn.cli;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.fitdnn.cli.internal.commands.Commands;

/** Starts the command line. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        // Not in simplelogger.properties, since a library on the class path brings its own, which logs to standard
        // output.
        Map.of(
                        "logFile",
                        "System.err",
                        "defaultLogLevel",
                        "off",
                        "log.io.jhdf",
                        "off",
                        "showThreadName",
                        "false",
                        "showLogName",
                        "false",
                        "showDateTime",
                        "false",
                        "showShortLogName",
                        "false",
                        "log.org.fitdnn",
                        List.of(arguments).contains("--verbose") ? "debug" : "info")
                .forEach((name, value) -> System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + name, value));
        PrintWriter out =
                new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, StandardCharsets.UTF_8)));
        PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, StandardCharsets.UTF_8), true);
        System.exit(Commands.run(arguments, out, err));
    }
}
