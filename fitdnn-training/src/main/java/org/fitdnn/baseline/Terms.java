package org.fitdnn.baseline;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Products of some values. Value m + k·M is input m of k steps ago. */
final class Terms {
    /** From degree 2 on, how many products of the most telling values are offered. */
    private static final int[] MIXED = {500, 370, 130, 130, 30, 40};

    /** And how many products within single steps, which make up a memory polynomial. */
    private static final int WITHIN_STEPS = 64;

    private final int[][] factors;

    private Terms(Stream<List<Integer>> products) {
        factors = products.map(
                        product -> product.stream().mapToInt(value -> value).toArray())
                .toArray(int[][]::new);
    }

    /** The values themselves. */
    static Terms linear(int values) {
        return new Terms(IntStream.range(0, values).mapToObj(List::of));
    }

    /** What a polynomial may choose from, for all values in the order of their worth. */
    static Terms offered(List<Integer> ranked, int inputs) {
        List<List<Integer>> steps = ranked.stream()
                .map(value -> value / inputs)
                .distinct()
                .map(step ->
                        ranked.stream().filter(value -> value / inputs == step).toList())
                .toList();
        Stream<List<Integer>> higher = IntStream.range(0, MIXED.length)
                .boxed()
                .flatMap(i -> Stream.concat(
                        products(ranked, i + 2, MIXED[i]).stream(),
                        steps.stream()
                                .flatMap(step -> products(step, i + 2, WITHIN_STEPS).stream())
                                .limit(WITHIN_STEPS)));
        return new Terms(Stream.concat(ranked.stream().map(List::of), higher).distinct());
    }

    /** All products of a degree among the first values, of which as many are taken as keep their number within a limit. */
    private static List<List<Integer>> products(List<Integer> values, int degree, int most) {
        List<List<Integer>> products = List.of();
        for (int count = 1; count <= values.size() && combinations(count + degree - 1, degree) <= most; count++) {
            List<Integer> first = values.subList(0, count);
            products = Stream.concat(products.stream(), withLast(first, degree)).toList();
        }
        return products;
    }

    private static Stream<List<Integer>> withLast(List<Integer> values, int degree) {
        int last = values.get(values.size() - 1);
        return degree == 1
                ? Stream.of(List.of(last))
                : IntStream.rangeClosed(1, values.size())
                        .boxed()
                        .flatMap(count -> withLast(values.subList(0, count), degree - 1))
                        .map(rest ->
                                Stream.concat(rest.stream(), Stream.of(last)).toList());
    }

    private static double combinations(int n, int k) {
        return k == 0 ? 1 : combinations(n - 1, k - 1) * n / k;
    }

    Terms only(int[] kept) {
        return new Terms(Arrays.stream(kept)
                .mapToObj(term -> Arrays.stream(factors[term]).boxed().toList()));
    }

    double[] of(double[] values) {
        double[] terms = new double[factors.length];
        for (int term = 0; term < terms.length; term++) {
            terms[term] = 1;
            for (int value : factors[term]) {
                terms[term] *= values[value];
            }
        }
        return terms;
    }

    int size() {
        return factors.length;
    }

    int degree() {
        return Stream.of(factors).mapToInt(term -> term.length).max().orElse(0);
    }

    /** Those that form each term from its factors. */
    int multiplications() {
        return Stream.of(factors).mapToInt(term -> term.length - 1).sum();
    }
}
