package org.fitdnn.training;

import java.util.stream.IntStream;

/**
 * How close two gradients are.
 *
 * @param cosine of the angle between them; 1 if both vanish
 * @param largestDifference in any entry
 * @param entries how many were compared
 */
public record Agreement(double cosine, double largestDifference, int entries) {
    public static Agreement of(double[] one, double[] other) {
        double norms = Math.sqrt(dot(one, one) * dot(other, other));
        double largest = IntStream.range(0, one.length)
                .mapToDouble(i -> Math.abs(one[i] - other[i]))
                .max()
                .orElse(0);
        return new Agreement(norms == 0 ? (largest == 0 ? 1 : 0) : dot(one, other) / norms, largest, one.length);
    }

    private static double dot(double[] a, double[] b) {
        return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
    }
}
