package org.fitdnn.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/** Goes through the targets of a {@link Capacity}, degree by degree and ever further back, until the nodes hold no more. */
final class CapacitySearch {
    static final int MOST_LAGS = 300;

    private static final int HIGHEST_DEGREE = 7;

    /** So many targets of each degree are always tried, since memory may have gaps. */
    private static final int LEAST_TARGETS = 1500;

    private static final int MOST_TARGETS = 20_000;
    private static final int LEAST_STEPS = 100;
    private static final int STEPS_PER_NODE = 5;
    private static final int BLOCK = 48;

    private final DrivePolynomials polynomials;

    /** The first steps only serve as the past of later ones. */
    private final int lags;

    private final int steps;
    private final int rank;
    private final int width;

    /** For each step, the constant and the nodes, made orthonormal. */
    private final float[] basis;

    /** For each step, the sum of those nodes' squares. */
    private final float[] leverage;

    private final float[] block;

    /**
     * P_degree(u(t − lag)) of one input.
     */
    private record Factor(int input, int lag, int degree) {}

    CapacitySearch(double[][] drive, double[][] nodes) {
        int needed = Math.max(LEAST_STEPS, STEPS_PER_NODE * nodes[0].length);
        if (drive.length < needed) {
            throw new BadInputException(drive.length + " steps are too few to tell the capacity of " + nodes[0].length
                    + " nodes from chance; it takes at least " + needed + ", and better some thousands");
        }
        polynomials = new DrivePolynomials(drive, HIGHEST_DEGREE);
        polynomials.requireIndependent();
        lags = Math.min(MOST_LAGS, drive.length / 20);
        steps = drive.length - lags;
        Basis orthonormal = new Basis(steps);
        IntStream.range(0, nodes[0].length)
                .forEach(node -> orthonormal.add(Stream.of(nodes)
                        .skip(lags)
                        .mapToDouble(row -> row[node])
                        .toArray()));
        rank = orthonormal.size() - 1;
        width = Kernels.padded(rank + 1);
        basis = new float[Math.multiplyExact(steps, width)];
        leverage = new float[steps];
        for (int node = 0; node <= rank; node++) {
            float[] signal = orthonormal.rounded(node);
            for (int step = 0; step < steps; step++) {
                basis[step * width + node] = signal[step];
                leverage[step] += node == 0 ? 0 : signal[step] * signal[step];
            }
        }
        block = new float[Math.multiplyExact(BLOCK, steps)];
    }

    Capacity run() {
        return new Capacity(
                IntStream.rangeClosed(1, HIGHEST_DEGREE).mapToObj(this::byLag).toList(),
                rank,
                steps,
                Math.min(1, margin(LEAST_TARGETS) * rank / steps));
    }

    /** Beyond the least targets, it goes on for half as far again as the last lag that had any capacity. */
    private List<Double> byLag(int degree) {
        List<Double> capacities = new ArrayList<>();
        int tried = 0;
        int reach = 0;
        for (int lag = 0; lag <= lags && (tried < LEAST_TARGETS || lag <= reach); lag++) {
            List<List<Factor>> targets = new ArrayList<>();
            for (int input = 0; input < polynomials.inputs(); input++) {
                extend(List.of(), lag * polynomials.inputs() + input, degree, targets);
            }
            if (tried + targets.size() > MOST_TARGETS) {
                break;
            }
            double sum = 0;
            for (int from = 0; from < targets.size(); from += BLOCK) {
                sum += capacityOf(
                        targets.subList(from, Math.min(targets.size(), from + BLOCK)), margin(tried + targets.size()));
            }
            capacities.add(sum);
            tried += targets.size();
            reach = sum > 0 ? 2 + 3 * lag / 2 : reach;
        }
        return capacities;
    }

    /** All products that add so many degrees to these factors, with this as the oldest further value. Values count back in time. */
    private void extend(List<Factor> factors, int value, int degrees, List<List<Factor>> targets) {
        int input = value % polynomials.inputs();
        for (int degree = 1;
                degree <= Math.min(degrees, polynomials.highestDegree(input)) && targets.size() <= MOST_TARGETS;
                degree++) {
            List<Factor> longer = new ArrayList<>(factors);
            longer.add(new Factor(input, value / polynomials.inputs(), degree));
            if (degree == degrees) {
                targets.add(longer);
            }
            for (int later = 0; degree < degrees && later < value; later++) {
                extend(longer, later, degrees - degree, targets);
            }
        }
    }

    /**
     * By chance alone, a target's capacity is a χ² variable with one degree of freedom for each node. This is the factor over its
     * mean that it passes less than once in 100 n times (Laurent and Massart, 2000), for the nth target.
     */
    private double margin(int tried) {
        double x = Math.log(100.0 * Math.max(1, tried)) / Math.max(1, rank);
        return 1 + 2 * Math.sqrt(x) + 2 * x;
    }

    private double capacityOf(List<List<Factor>> targets, double margin) {
        for (int row = 0; row < targets.size(); row++) {
            fill(targets.get(row), row * steps);
        }
        float[] products = new float[targets.size() * width];
        Kernels.products()
                .multiply(
                        targets.size(),
                        steps,
                        width,
                        View.rows(block, steps),
                        View.rows(basis, width),
                        View.rows(products, width));
        double sum = 0;
        for (int row = 0; row < targets.size(); row++) {
            double mean = (double) products[row * width] / steps;
            double squares = 0;
            double chance = 0;
            for (int step = 0; step < steps; step++) {
                double square = (block[row * steps + step] - mean) * (block[row * steps + step] - mean);
                squares += square;
                chance += square * leverage[step];
            }
            double explained = 0;
            for (int node = 1; node <= rank; node++) {
                explained += Math.pow(products[row * width + node], 2);
            }
            // Chance gives about nodes / steps, and more if the target's rare large values meet those of the nodes.
            if (explained > margin * chance) {
                sum += Math.min(1, (explained - chance) / (squares * steps - chance));
            }
        }
        return sum;
    }

    private void fill(List<Factor> target, int at) {
        Arrays.fill(block, at, at + steps, 1);
        for (Factor factor : target) {
            float[] values = polynomials.get(factor.input, factor.degree);
            int first = lags - factor.lag;
            for (int step = 0; step < steps; step++) {
                block[at + step] *= values[first + step];
            }
        }
    }
}
