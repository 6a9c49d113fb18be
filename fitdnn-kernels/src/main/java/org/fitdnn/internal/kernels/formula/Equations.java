package org.fitdnn.internal.kernels.formula;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** s′ = F(s, a) and x = G(s, a) as terms, with their derivatives in the states and then the drive. */
public final class Equations {
    /** A neuron that may be able to state its equations. */
    public interface Holder {
        Optional<Equations> equations();
    }

    private final Terms terms;
    private final int[] rates;
    private final int output;
    private final int[] jacobian;
    private final int[] outputGradient;

    /** Adds the derivatives to the terms, which must not change afterwards. */
    public Equations(Terms terms, int[] rates, int output) {
        this.terms = terms;
        this.rates = rates.clone();
        this.output = output;
        int[] variables = IntStream.rangeClosed(0, rates.length)
                .map(i -> i < rates.length ? terms.state(i) : terms.drive())
                .toArray();
        int written = terms.size();
        Derivatives derivatives = new Derivatives(terms);
        int[][] slopes = Arrays.stream(variables)
                .mapToObj(variable -> derivatives.in(variable, written))
                .toArray(int[][]::new);
        jacobian = gradients(slopes, rates);
        outputGradient = gradients(slopes, output);
    }

    private static int[] gradients(int[][] slopes, int... functions) {
        return Arrays.stream(functions)
                .flatMap(function -> Arrays.stream(slopes).mapToInt(slope -> slope[function]))
                .toArray();
    }

    public Terms terms() {
        return terms;
    }

    /** F. */
    public int[] rates() {
        return rates.clone();
    }

    /** G. */
    public int output() {
        return output;
    }

    /** [∂F/∂s, ∂F/∂a], row by row. */
    public int[] jacobian() {
        return jacobian.clone();
    }

    /** [∂G/∂s, ∂G/∂a]. */
    public int[] outputGradient() {
        return outputGradient.clone();
    }

    /** Whether ∂F/∂s is the same in every state. */
    public boolean isLinearInStates() {
        boolean[] needed = terms.neededFor(stateSlopes().toArray());
        return IntStream.range(0, needed.length)
                .noneMatch(at -> needed[at] && terms.get(at).operation() == Operation.STATE);
    }

    /** Whether it is also the same for every drive. */
    public boolean hasLinearFilters() {
        return stateSlopes().allMatch(slope -> terms.get(slope).operation() == Operation.CONSTANT);
    }

    private IntStream stateSlopes() {
        return IntStream.range(0, jacobian.length)
                .filter(entry -> entry % (rates.length + 1) < rates.length)
                .map(entry -> jacobian[entry]);
    }

    /** Writes some of these terms into others, with some of those in place of s and a. Returns their numbers there. */
    public int[] writeInto(Terms target, int[] states, int drive, int... results) {
        boolean[] needed = terms.neededFor(results);
        Scaled[] copies = new Scaled[needed.length];
        for (int at = 0; at < needed.length; at++) {
            Terms.Term term = terms.get(at);
            if (needed[at]) {
                copies[at] = switch (term.operation()) {
                    case CONSTANT -> new Scaled(term.value(), target.constant(1));
                    case DRIVE -> new Scaled(1, drive);
                    case STATE -> new Scaled(1, states[term.left()]);
                    case PARAMETER -> new Scaled(1, target.parameter(term.left()));
                    default -> apply(target, term.operation(), copies[term.left()], copies[term.right()]);
                };
            }
        }
        return Arrays.stream(results)
                .map(result -> copies[result].inUnitsOf(1, target))
                .toArray();
    }

    /** A factor times a term. Factors are kept outside, since a device's values in SI units could overflow float32. */
    private record Scaled(double factor, int term) {
        int inUnitsOf(double unit, Terms terms) {
            return terms.affine(0, factor / unit, term);
        }
    }

    private static Scaled apply(Terms terms, Operation operation, Scaled x, Scaled y) {
        double unit = Math.max(Double.MIN_NORMAL, Math.max(Math.abs(x.factor), Math.abs(y.factor)));
        return switch (operation) {
            case TIMES, OVER -> new Scaled(operation.apply(x.factor, y.factor), terms.of(operation, x.term, y.term));
            case CHAIN -> new Scaled(x.factor * y.factor, terms.of(operation, x.term, y.term));
            case PLUS, MINUS, MAX, MIN, ABS ->
                new Scaled(unit, terms.of(operation, x.inUnitsOf(unit, terms), y.inUnitsOf(unit, terms)));
            case SQRT -> new Scaled(Math.sqrt(unit), terms.of(operation, x.inUnitsOf(unit, terms)));
            default -> new Scaled(1, terms.of(operation, x.inUnitsOf(1, terms), y.inUnitsOf(1, terms)));
        };
    }
}
