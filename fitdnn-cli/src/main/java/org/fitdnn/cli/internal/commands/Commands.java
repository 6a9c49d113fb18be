package org.fitdnn.cli.internal.commands;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.output.StandardOutput;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The list of commands, and what becomes of their errors. */
@Command(
        name = "fitdnn",
        description = "Folded-in-time deep neural networks: one neuron with modulated delay loops.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        footer = "%nExit codes: 0 done, 2 bad usage or input, 1 anything else.")
public final class Commands {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;
    private static final long GIBIBYTE = 1L << 30;
    /** The options whose numbers multiply the memory that a solve takes. */
    private static final Set<String> SIZES = Set.of(
            "--nodes",
            "--layers",
            "--loops",
            "--delays",
            "--pause",
            "--window",
            "--washout",
            "--batch-size",
            "--substeps",
            "--forecast");

    private static final double LARGE = 1000;
    private static final Pattern NUMBER = Pattern.compile("\\d+(\\.\\d*)?([eE]\\d+)?");

    @Option(
            names = "--plugins",
            paramLabel = "JAR_OR_DIR",
            description = "add plug-ins; may be repeated",
            scope = CommandLine.ScopeType.INHERIT)
    List<Path> plugins = new ArrayList<>();

    @Option(
            names = "--json",
            description = "print one JSON value and nothing else",
            scope = CommandLine.ScopeType.INHERIT)
    boolean json;

    @Option(
            names = "--verbose",
            description = "log more, and show a stack trace with an error",
            scope = CommandLine.ScopeType.INHERIT)
    boolean verbose;

    private Commands() {}

    private static Map<String, Supplier<Action>> all() {
        Map<String, Supplier<Action>> all = new LinkedHashMap<>();
        all.put("train", Train::new);
        all.put("evaluate", Evaluate::new);
        all.put("predict", Predict::new);
        all.put("simulate", Simulate::new);
        all.put("gradient", ShowGradient::new);
        all.put("data", ShowData::new);
        all.put("export", Export::new);
        all.put("rehearse", Rehearse::new);
        all.put("measure", Measure::new);
        all.put("calibrate", Calibrate::new);
        all.put("probe", ProbeNeuron::new);
        all.put("fit", Fit::new);
        all.put("characterise", Characterise::new);
        all.put("compare", Compare::new);
        all.put("sweep", Sweep::new);
        all.put("reproduce", Reproduce::new);
        all.put("list", ListPlugins::new);
        all.put("check-plugin", CheckPlugin::new);
        all.put("completion", Completion::new);
        return all;
    }

    /** Runs one command, and returns its exit code. */
    public static int run(String[] arguments, PrintWriter out, PrintWriter err) {
        Commands root = new Commands();
        CommandLine line = new CommandLine(root);
        Map<String, Supplier<Action>> commands = all();
        // Describing a command takes time, so the others are left out when it is clear which one runs.
        if (arguments.length > 0 && commands.containsKey(arguments[0]) && !arguments[0].equals("completion")) {
            commands.keySet().retainAll(Set.of(arguments[0]));
        }
        commands.forEach((name, constructor) ->
                line.addSubcommand(name, constructor.get().describe(root)));
        line.getCommandSpec().version("fitdnn " + Commands.class.getPackage().getImplementationVersion());
        line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setUsageHelpWidth(110);
        line.setParameterExceptionHandler((e, given) -> {
            List<String> near = e instanceof CommandLine.UnmatchedArgumentException unmatched
                    ? unmatched.getSuggestions()
                    : List.of();
            // Parsing may have stopped before it came to the option.
            root.json = List.of(given).contains("--json");
            root.report(String.valueOf(e.getMessage()), out, err);
            err.println((near.isEmpty()
                            ? ""
                            : "Did you mean " + String.join(" or ", near.subList(0, Math.min(3, near.size()))) + "? ")
                    + "See " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help");
            return BAD_INPUT;
        });
        line.setExecutionStrategy(parsed -> root.execute(parsed, out, err));
        try {
            if (arguments.length == 0) {
                line.usage(err);
                return BAD_INPUT;
            }
            return line.execute(arguments);
        } finally {
            err.flush();
        }
    }

    private int execute(CommandLine.ParseResult parsed, PrintWriter out, PrintWriter err) {
        try {
            Integer code = CommandLine.executeHelpRequest(parsed);
            if (code == null) {
                if (!parsed.hasSubcommand()) {
                    throw new CommandLine.ParameterException(
                            parsed.commandSpec().commandLine(), "Missing required subcommand");
                }
                Action action = (Action) parsed.subcommand().commandSpec().userObject();
                new Destinations(action).requireResultNotRead();
                code = action.call();
            }
            if (out.checkError()) {
                throw new UncheckedIOException("cannot write the output", new IOException());
            }
            return code;
        } catch (CommandLine.ParameterException e) {
            throw e;
        } catch (StandardOutput.Lost e) {
            return e.isUnwanted() ? 0 : explain(e, out, err);
        } catch (OutOfMemoryError e) {
            return explain(e, outOfMemory(parsed), out, err);
        } catch (Exception | LinkageError e) {
            return explain(e, out, err);
        }
    }

    private int explain(Throwable failure, PrintWriter out, PrintWriter err) {
        boolean expected =
                isBadInput(failure) || failure instanceof NumericalException || failure instanceof UncheckedIOException;
        return explain(
                failure,
                expected
                        ? String.valueOf(failure.getMessage())
                        : failure + "\nRun it again with --verbose to see where this happened",
                out,
                err);
    }

    private int explain(Throwable failure, String message, PrintWriter out, PrintWriter err) {
        if (verbose) {
            failure.printStackTrace(err);
        }
        report(message, out, err);
        return isBadInput(failure) ? BAD_INPUT : FAILED;
    }

    private static boolean isBadInput(Throwable failure) {
        return failure instanceof BadInputException || failure instanceof InvalidPathException;
    }

    /** How much was missing is not known, so this asks for a heap that is several times as large. */
    private static String outOfMemory(CommandLine.ParseResult parsed) {
        long heap = Runtime.getRuntime().maxMemory();
        long gibibytes = (long) Math.ceil(heap * (heap < 2 * GIBIBYTE ? 4.0 : 2.0) / GIBIBYTE);
        String smaller = Stream.ofNullable(parsed.subcommand())
                .flatMap(command -> command.matchedOptions().stream())
                .filter(option -> SIZES.contains(option.longestName()) && size(option) >= LARGE)
                .max(Comparator.comparingDouble(Commands::size))
                .map(option -> "lower " + option.longestName() + ", which is the largest size that you gave")
                .orElse("use a smaller network or less data");
        return "out of memory with a heap of " + (heap >> 20) + " MiB; ask for more with FITDNN_OPTS=-Xmx" + gibibytes
                + "g, or " + smaller;
    }

    /** The largest number in an option's value. */
    private static double size(OptionSpec option) {
        return NUMBER.matcher(String.valueOf(option.<Object>getValue()))
                .results()
                .mapToDouble(number -> Double.parseDouble(number.group()))
                .max()
                .orElse(0);
    }

    private void report(String message, PrintWriter out, PrintWriter err) {
        String printable = message.replaceAll("[\\p{Cntrl}&&[^\n]]", "?");
        err.println("error: " + printable);
        try {
            if (json) {
                out.println(Output.json(Output.record("error", printable)));
            }
            out.flush();
        } catch (StandardOutput.Lost e) {
            err.println("error: " + e.getMessage());
        }
    }
}
