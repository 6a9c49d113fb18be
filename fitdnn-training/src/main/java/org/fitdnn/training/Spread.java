package org.fitdnn.training;

import java.util.List;

/**
 * Some repeated measurements in short.
 *
 * @param mean their mean
 * @param deviation their sample standard deviation; 0 for a single one
 * @param count their number
 */
public record Spread(double mean, double deviation, int count) {
    public static Spread of(List<Double> values) {
        double mean = values.stream().mapToDouble(value -> value).average().orElseThrow();
        double squares = values.stream()
                .mapToDouble(value -> (value - mean) * (value - mean))
                .sum();
        return new Spread(mean, Math.sqrt(squares / Math.max(1, values.size() - 1)), values.size());
    }
}
