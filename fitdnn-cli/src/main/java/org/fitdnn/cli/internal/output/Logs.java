package org.fitdnn.cli.internal.output;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** Our log lines, bare, and none from libraries. */
public final class Logs {
    private static final ByteArrayOutputStream KEPT = new ByteArrayOutputStream();

    private Logs() {}

    /** Not in simplelogger.properties, since a library on the class path brings its own, which logs to standard output. */
    public static void configure(boolean verbose) {
        Map.of("logFile", "System.err", "defaultLogLevel", "off", "log.io.jhdf", "off")
                .forEach(Logs::set);
        List.of("showThreadName", "showLogName", "showDateTime", "showShortLogName")
                .forEach(name -> set(name, "false"));
        set("log.org.fitdnn", verbose ? "debug" : "info");
    }

    /** Keeps the lines for {@link #take}, since a notebook does not show Java's standard error. */
    public static void keep() {
        configure(false);
        set("cacheOutputStream", "true");
        PrintStream original = System.err;
        System.setErr(new PrintStream(KEPT, true, StandardCharsets.UTF_8));
        try {
            LoggerFactory.getLogger(Logs.class).debug("the logger now holds on to this stream");
        } finally {
            System.setErr(original);
        }
    }

    /** What has been logged since the last call. */
    public static String take() {
        synchronized (KEPT) {
            String text = KEPT.toString(StandardCharsets.UTF_8);
            KEPT.reset();
            return text;
        }
    }

    private static void set(String name, String value) {
        System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + name, value);
    }
}
