package org.fitdnn.api.plugin;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/** The one wording for a name that is not known. */
public final class Names {
    private Names() {}

    /** An error that offers the near matches, and lists the known names. */
    public static BadInputException unknown(String what, String name, Collection<String> known) {
        List<String> near =
                known.stream().filter(candidate -> isNear(name, candidate)).toList();
        String guess = near.isEmpty() ? "." : "; did you mean " + String.join(" or ", near) + "?";
        String choices = known.isEmpty() ? " There are none." : " Known: " + String.join(", ", known);
        return new BadInputException("unknown " + what + " '" + name + "'" + guess + choices);
    }

    /** The choice that has this name. */
    public static <T> T find(String what, String name, List<T> choices, Function<T, String> nameOf) {
        return choices.stream()
                .filter(choice -> nameOf.apply(choice).equals(name))
                .findFirst()
                .orElseThrow(
                        () -> unknown(what, name, choices.stream().map(nameOf).toList()));
    }

    private static boolean isNear(String name, String candidate) {
        String typed = name.toLowerCase(Locale.ROOT);
        return (typed.length() > 2 && candidate.startsWith(typed))
                || editDistance(typed, candidate) <= (candidate.length() > 3 ? 2 : 1);
    }

    private static int editDistance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 1; i <= from.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
