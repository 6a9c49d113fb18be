package org.fitdnn.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;

/**
 * The information-processing capacity of some nodes (Dambre, Verstraeten, Schrauwen and Massar, 2012). Each target is a product of
 * orthogonal polynomials of the present and past inputs, and its capacity is 1 − NMSE of the best linear read-out.
 *
 * @param byDegreeAndLag for each degree from 1, the capacity of the targets whose oldest input lies 0, 1, 2 … steps back. A list
 *     ends where the search did
 * @param independentNodes how many nodes are no linear mixture of the others. The total cannot be higher, but for chance
 * @param steps how many were used
 * @param threshold about the least capacity of one target that can be told from chance
 */
public record Capacity(List<List<Double>> byDegreeAndLag, int independentNodes, int steps, double threshold) {
    public Capacity {
        byDegreeAndLag = byDegreeAndLag.stream().map(List::copyOf).toList();
    }

    /**
     * From a recording of any reservoir, with one row for each step.
     *
     * @param drive one column for each input, in any unit and with any distribution
     * @throws BadInputException if the drive is not independent from step to step, or the recording is too short
     */
    public static Capacity of(double[][] drive, double[][] nodes) {
        if (drive.length != nodes.length) {
            throw new BadInputException("the drive has " + drive.length + " steps, but the nodes have " + nodes.length);
        }
        requireTable("drive", drive);
        requireTable("nodes", nodes);
        return new CapacitySearch(drive, nodes).run();
    }

    /** The same from a data set whose inputs are the nodes, and whose targets are the drive. */
    public static Capacity of(Dataset recording) {
        return of(
                IntStream.range(0, recording.size()).mapToObj(recording::target).toArray(double[][]::new),
                IntStream.range(0, recording.size()).mapToObj(recording::input).toArray(double[][]::new));
    }

    private static void requireTable(String name, double[][] rows) {
        if (rows.length == 0
                || rows[0].length == 0
                || Stream.of(rows)
                        .anyMatch(row -> row.length != rows[0].length
                                || !Arrays.stream(row).allMatch(Double::isFinite))) {
            throw new BadInputException(
                    "the " + name + " must be equally long rows of finite numbers, one for each step");
        }
    }

    /** From degree 1, in which the present input is counted. */
    public List<Double> byDegree() {
        return byDegreeAndLag.stream().map(Capacity::sum).toList();
    }

    /** The linear capacity for the input of 0, 1, 2 … steps ago. */
    public List<Double> byLag() {
        return byDegreeAndLag.get(0);
    }

    /** Jaeger's memory capacity: the linear one without the present input. */
    public double memory() {
        return sum(byLag().subList(1, byLag().size()));
    }

    public double total() {
        return sum(byDegree());
    }

    private static double sum(List<Double> values) {
        return values.stream().mapToDouble(value -> value).sum();
    }
}
