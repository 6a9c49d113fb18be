package org.fitdnn.api.plugin;

import java.util.Locale;
import org.fitdnn.api.BadInputException;

/**
 * What a plug-in is registered under.
 *
 * @param kind its service interface, such as {@code Solver.class}
 * @param name what users type
 */
public record PluginId(Class<?> kind, String name) {
    public PluginId {
        if (!name.matches("[A-Za-z0-9][A-Za-z0-9._-]*")) {
            throw new BadInputException("'" + name + "' cannot name a plug-in: use letters, digits, '.', '_' and '-'");
        }
    }

    /** The kind in words: "delay strategy" for {@code DelayStrategy}. */
    public String kindName() {
        return kindName(kind);
    }

    public static String kindName(Class<?> kind) {
        return kind.getSimpleName().replaceAll("(?<=.)(?=[A-Z])", " ").toLowerCase(Locale.ROOT);
    }
}
