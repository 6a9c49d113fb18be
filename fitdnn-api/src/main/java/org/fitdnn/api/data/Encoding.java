package org.fitdnn.api.data;

import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * How the columns of a table become inputs. A model keeps it in its {@link Schema}, and reads new tables by it.
 *
 * @param columns the columns that are read, in the order of the inputs; none if each input is a column of numbers
 * @param leftOut for a table without a header, the places from 0 of the columns that are not read. The label's column
 *     is not counted
 */
public record Encoding(List<Column> columns, List<Integer> leftOut) {
    /** Each input is a number as written. */
    public static final Encoding NONE = new Encoding(List.of(), List.of());

    /**
     * One column of a table.
     *
     * @param name its header, or an empty string
     * @param words each has one input, which is 1 where the cell holds it, and else 0; none for a column of numbers
     * @param fill the number that stands in for a missing one, if gaps are allowed
     */
    public record Column(String name, List<String> words, OptionalDouble fill) {
        public Column {
            words = List.copyOf(words);
        }

        /** The number of inputs that it gives. */
        public int width() {
            return Math.max(1, words.size());
        }
    }

    public Encoding {
        columns = List.copyOf(columns);
        leftOut = List.copyOf(leftOut);
    }

    /** The number of inputs that the columns give. */
    public int width() {
        return columns.stream().mapToInt(Column::width).sum();
    }

    /** Such as {@code mass} and {@code island=Dream}; none if the columns have no names. */
    public List<String> featureNames() {
        if (columns.stream().anyMatch(column -> column.name.isEmpty())) {
            return List.of();
        }
        return columns.stream()
                .flatMap(column -> column.words.isEmpty()
                        ? Stream.of(column.name)
                        : column.words.stream().map(word -> column.name + "=" + word))
                .toList();
    }
}
