package org.fitdnn.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.Gram;
import org.fitdnn.training.internal.fit.TunedRidge.Examples;

/**
 * Chooses a few of many terms by orthogonal least squares: each step takes the one that explains most of what is left. That is a
 * Cholesky factorisation of their Gram matrix, with the pivots in that order. The held-out examples say where to stop.
 */
final class ForwardSelection {
    private static final int MOST_TERMS = 500;

    /** A term of which less than this share of the variance is new is lost in rounding. */
    private static final double LEAST_NEW = 1e-12;

    /** Of the sizes that do within this share of the best, the smallest is taken. */
    private static final double TIE = 0.002;

    private final int terms;
    private final int outputs;
    private final Gram gram;

    /** The constant, which comes after the terms and the targets, and then the terms as they were chosen. */
    private final List<Integer> pivots = new ArrayList<>();

    /** For each pivot, its column of the factor: its part in each term, in each target and in the constant. */
    private final List<double[]> columns = new ArrayList<>();

    private ForwardSelection(int terms, int outputs) {
        this.terms = terms;
        this.outputs = outputs;
        gram = new Gram(terms + outputs + 1);
    }

    /** The numbers of the terms that help on the held-out examples, the most telling first. */
    static int[] choose(int terms, int outputs, Examples fitted, Examples held) {
        ForwardSelection selection = new ForwardSelection(terms, outputs);
        fitted.forEach((x, y) -> selection.gram.add(selection.joined(x, y)));
        selection.factorise();
        double[] errors = new double[selection.pivots.size()];
        held.forEach((x, y) -> selection.addErrors(selection.joined(x, y), errors));
        double least = Arrays.stream(errors).filter(Double::isFinite).min().orElse(0);
        int size = IntStream.range(0, errors.length)
                .filter(k -> errors[k] <= (1 + TIE) * least)
                .findFirst()
                .orElse(0);
        return selection.pivots.stream()
                .skip(1)
                .limit(size)
                .mapToInt(term -> term)
                .toArray();
    }

    private double[] joined(double[] x, double[] y) {
        double[] row = Arrays.copyOf(x, terms + outputs + 1);
        System.arraycopy(y, 0, row, terms, outputs);
        row[terms + outputs] = 1;
        return row;
    }

    private void factorise() {
        double[] unexplained = IntStream.range(0, terms)
                .mapToDouble(term -> gram.get(term, term))
                .toArray();
        double[][] shared = IntStream.range(0, terms)
                .mapToObj(term -> IntStream.range(0, outputs)
                        .mapToDouble(p -> gram.get(term, terms + p))
                        .toArray())
                .toArray(double[][]::new);
        for (int pivot = terms + outputs; pivot >= 0 && pivots.size() <= MOST_TERMS; ) {
            double[] column = column(pivot);
            pivots.add(pivot);
            columns.add(column);
            pivot = -1;
            double most = 0;
            for (int term = 0; term < terms; term++) {
                unexplained[term] -= column[term] * column[term];
                double gain = 0;
                for (int p = 0; p < outputs; p++) {
                    shared[term][p] -= column[term] * column[terms + p];
                    gain += shared[term][p] * shared[term][p] / unexplained[term];
                }
                if (unexplained[term] > LEAST_NEW * gram.get(term, term) && gain > most) {
                    most = gain;
                    pivot = term;
                }
            }
        }
    }

    private double[] column(int pivot) {
        double[] column = IntStream.rangeClosed(0, terms + outputs)
                .mapToDouble(i -> gram.get(i, pivot))
                .toArray();
        for (double[] earlier : columns) {
            double share = earlier[pivot];
            for (int i = 0; i < column.length; i++) {
                column[i] -= share * earlier[i];
            }
        }
        double length = Math.sqrt(column[pivot]);
        return Arrays.stream(column).map(value -> value / length).toArray();
    }

    /** Adds an example's squared error after each pivot. Taking the pivots out in turn leaves the residuals in the targets' places. */
    private void addErrors(double[] row, double[] errors) {
        for (int k = 0; k < errors.length; k++) {
            double[] column = columns.get(k);
            double share = row[pivots.get(k)] / column[pivots.get(k)];
            for (int i = 0; i < row.length; i++) {
                row[i] -= share * column[i];
            }
            for (int p = 0; p < outputs; p++) {
                errors[k] += row[terms + p] * row[terms + p];
            }
        }
    }
}
