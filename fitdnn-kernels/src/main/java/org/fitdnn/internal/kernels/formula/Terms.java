package org.fitdnn.internal.kernels.formula;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The terms of a set of formulas. A term is known by its number, and is one operation on earlier terms. Equal terms are
 * stored once, and constants are folded as they meet, so each is computed once however often it is written.
 */
public final class Terms {
    /** With the derivatives. More might not fit into a Java class. */
    private static final int MOST = 20_000;

    private static final int HIGHEST_UNROLLED_POWER = 4;

    private final List<Term> terms = new ArrayList<>();
    private final Map<Term, Integer> numbers = new HashMap<>();
    private final Supplier<RuntimeException> tooMany;

    /** A leaf keeps its index in {@code left}. An operation on one term has it on both sides. */
    public record Term(Operation operation, int left, int right, double value) {}

    /** For formulas that are known to be short. */
    public Terms() {
        this(() -> new IllegalStateException("more than " + MOST + " terms"));
    }

    /** With what to throw when the terms become too many. */
    public Terms(Supplier<RuntimeException> tooMany) {
        this.tooMany = tooMany;
    }

    public int constant(double value) {
        return store(new Term(Operation.CONSTANT, 0, 0, value));
    }

    public int drive() {
        return store(new Term(Operation.DRIVE, 0, 0, 0));
    }

    public int state(int index) {
        return store(new Term(Operation.STATE, index, 0, 0));
    }

    /** A value that is given when the compiled formulas are put to use. */
    public int parameter(int index) {
        return store(new Term(Operation.PARAMETER, index, 0, 0));
    }

    /** offset + scale · term. */
    public int affine(double offset, double scale, int term) {
        return plus(constant(offset), times(constant(scale), term));
    }

    /** The term, kept between two bounds, which may be infinite. */
    public int clipped(int term, double low, double high) {
        int raised = Double.isFinite(low) ? of(Operation.MAX, constant(low), term) : term;
        return Double.isFinite(high) ? of(Operation.MIN, constant(high), raised) : raised;
    }

    /** The same value with its sums and constant factors multiplied out, so that each addend stands once. */
    public int collected(int term) {
        double[] weights = new double[term + 1];
        weights[term] = 1;
        double offset = 0;
        int sum = constant(0);
        for (int at = term; at >= 0; at--) {
            Term part = get(at);
            if (weights[at] == 0) {
                continue;
            }
            if (part.operation == Operation.PLUS || part.operation == Operation.MINUS) {
                weights[part.left] += weights[at];
                weights[part.right] += part.operation.apply(0, weights[at]);
            } else if (hasFactor(at)) {
                weights[part.right] += get(part.left).value * weights[at];
            } else if (isConstant(at)) {
                offset += part.value * weights[at];
            } else {
                sum = plus(sum, affine(0, weights[at], at));
            }
        }
        return affine(offset, 1, sum);
    }

    /** For each term, whether one of these results is made from it. */
    public boolean[] neededFor(int... results) {
        boolean[] needed = new boolean[size()];
        for (int result : results) {
            needed[result] = true;
        }
        for (int at = needed.length - 1; at >= 0; at--) {
            if (needed[at] && get(at).operation.operands() > 0) {
                needed[get(at).left] = true;
                needed[get(at).right] = true;
            }
        }
        return needed;
    }

    public Term get(int term) {
        return terms.get(term);
    }

    public int size() {
        return terms.size();
    }

    public int plus(int x, int y) {
        return of(Operation.PLUS, x, y);
    }

    public int minus(int x, int y) {
        return of(Operation.MINUS, x, y);
    }

    public int times(int x, int y) {
        return of(Operation.TIMES, x, y);
    }

    public int over(int x, int y) {
        return of(Operation.OVER, x, y);
    }

    public int negated(int x) {
        return times(constant(-1), x);
    }

    public int of(Operation function, int x) {
        return of(function, x, x);
    }

    public int of(Operation operation, int x, int y) {
        if (isConstant(x) && isConstant(y)) {
            return constant(operation.apply(get(x).value, get(y).value));
        }
        return switch (operation) {
            case PLUS -> is(x, 0) ? y : is(y, 0) ? x : plain(operation, Math.min(x, y), Math.max(x, y));
            case MINUS -> is(y, 0) ? x : is(x, 0) ? negated(y) : plain(operation, x, y);
            case TIMES -> isConstant(y) ? product(y, x) : product(x, y);
            case OVER -> is(x, 0) ? x : isConstant(y) ? times(constant(1 / get(y).value), x) : plain(operation, x, y);
            case POW -> isConstant(y) ? power(x, y) : plain(operation, x, y);
            case CHAIN -> isConstant(y) ? times(x, y) : plain(operation, x, y);
            default -> plain(operation, x, y);
        };
    }

    /** Constant factors move to the front, where they meet and fold. */
    private int product(int x, int y) {
        if (is(x, 0) || is(x, 1)) {
            return is(x, 0) ? x : y;
        }
        if (hasFactor(y)) {
            return isConstant(x)
                    ? times(times(x, get(y).left), get(y).right)
                    : times(get(y).left, times(x, get(y).right));
        }
        if (hasFactor(x)) {
            return times(get(x).left, times(get(x).right, y));
        }
        return isConstant(x) || x < y ? plain(Operation.TIMES, x, y) : plain(Operation.TIMES, y, x);
    }

    /** Small whole powers become products, which are many times faster. */
    private int power(int base, int exponent) {
        double power = get(exponent).value;
        if (power != Math.rint(power) || Math.abs(power) > HIGHEST_UNROLLED_POWER) {
            return plain(Operation.POW, base, exponent);
        }
        int product = constant(1);
        for (int factor = 0; factor < Math.abs(power); factor++) {
            product = times(product, base);
        }
        return power < 0 ? over(constant(1), product) : product;
    }

    private boolean hasFactor(int term) {
        return get(term).operation == Operation.TIMES && isConstant(get(term).left);
    }

    private boolean isConstant(int term) {
        return get(term).operation == Operation.CONSTANT;
    }

    boolean is(int term, double value) {
        return isConstant(term) && get(term).value == value;
    }

    private int plain(Operation operation, int x, int y) {
        return store(new Term(operation, x, y, 0));
    }

    private int store(Term term) {
        if (terms.size() >= MOST) {
            throw tooMany.get();
        }
        return numbers.computeIfAbsent(term, fresh -> {
            terms.add(fresh);
            return terms.size() - 1;
        });
    }
}
