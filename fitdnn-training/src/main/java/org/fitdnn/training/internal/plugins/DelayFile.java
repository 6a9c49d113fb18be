package org.fitdnn.training.internal.plugins;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.training.internal.text.TextFiles;

/**
 * Delays from a text file: one set per line, and one line for each fold of a cross-validation. A single column is one
 * set. The authors' files hold n_d − N; they are known by a value below 1, which no delay can be.
 */
final class DelayFile implements DelayStrategy {
    private final Path path;
    private final List<List<Integer>> sets;
    private final boolean offsets;

    DelayFile(Path path, String format) {
        this.path = path;
        List<String> lines = TextFiles.read(path, 64 << 20)
                .lines()
                .map(line -> line.replaceAll("#.*", ""))
                .filter(line -> !line.isBlank())
                .toList();
        if (lines.isEmpty()) {
            throw new BadInputException(path + " holds no delays");
        }
        try {
            List<List<Integer>> rows = lines.stream().map(DelayFile::numbers).toList();
            sets = rows.stream().allMatch(row -> row.size() == 1)
                    ? List.of(rows.stream().flatMap(List::stream).toList())
                    : rows;
        } catch (BadInputException e) {
            throw new BadInputException(path + ": " + e.getMessage(), e);
        }
        offsets = format.equals("offsets")
                || (format.equals("auto") && sets.stream().flatMap(List::stream).anyMatch(value -> value < 1));
    }

    static List<Integer> numbers(String line) {
        return Stream.of(line.strip().split("[\\s,;]+")).map(DelayFile::number).toList();
    }

    private static int number(String word) {
        if (!word.matches("[-+.\\deE]*")) {
            throw new BadInputException("a delay is a number of slots, with no unit, and not '" + word
                    + "'. Divide a time by the length of a slot");
        }
        return Parameter.integer("a delay", 0, "").parse(word);
    }

    @Override
    public List<Integer> choose(int nodes, int loops, int fold, RandomStream random) {
        if (sets.size() > 1 && fold >= sets.size()) {
            throw new BadInputException(
                    path + " has " + sets.size() + " sets of delays, so none for fold " + (fold + 1));
        }
        return sets.get(sets.size() == 1 ? 0 : fold).stream()
                .map(value -> offsets ? value + nodes : value)
                .toList();
    }
}
