package org.fitdnn.internal.kernels.formula;

/** The rules of differentiation. */
public final class Derivatives {
    private final Terms terms;
    private final int one;

    public Derivatives(Terms terms) {
        this.terms = terms;
        one = terms.constant(1);
    }

    /** The derivative of each of the first terms in one variable. Operands come first, so one pass finds them all. */
    public int[] in(int variable, int count) {
        int[] slopes = new int[count];
        for (int at = 0; at < count; at++) {
            Terms.Term term = terms.get(at);
            if (term.operation().operands() == 0) {
                slopes[at] = terms.constant(at == variable ? 1 : 0);
            } else if (terms.is(slopes[term.left()], 0) && terms.is(slopes[term.right()], 0)) {
                slopes[at] = terms.constant(0);
            } else {
                slopes[at] = slope(at, slopes[term.left()], slopes[term.right()]);
            }
        }
        return slopes;
    }

    /** Of f(x, y), given the derivatives of x and y. */
    private int slope(int f, int dx, int dy) {
        int x = terms.get(f).left();
        int y = terms.get(f).right();
        return switch (terms.get(f).operation()) {
            case PLUS -> terms.plus(dx, dy);
            case MINUS -> terms.minus(dx, dy);
            case TIMES -> terms.plus(terms.times(dx, y), terms.times(x, dy));
            case OVER -> terms.times(terms.minus(dx, terms.times(f, dy)), inverse(y));
            case POW ->
                terms.plus(
                        chain(terms.times(y, terms.of(Operation.POW, x, terms.minus(y, one))), dx),
                        chain(terms.times(f, terms.of(Operation.LOG, x)), dy));
            case MAX -> either(terms.of(Operation.ABOVE, x, y), dx, dy);
            case MIN -> either(terms.of(Operation.ABOVE, y, x), dx, dy);
            case SIN -> terms.times(terms.of(Operation.COS, x), dx);
            case COS -> terms.negated(terms.times(terms.of(Operation.SIN, x), dx));
            case TAN -> terms.times(terms.plus(one, terms.times(f, f)), dx);
            case ATAN -> terms.over(dx, terms.plus(one, terms.times(x, x)));
            case SINH -> terms.times(terms.of(Operation.COSH, x), dx);
            case COSH -> terms.times(terms.of(Operation.SINH, x), dx);
            case TANH -> terms.times(terms.minus(one, terms.times(f, f)), dx);
            case EXP -> terms.times(f, dx);
            case LOG -> chain(inverse(x), dx);
            case SQRT -> chain(terms.over(terms.constant(0.5), f), dx);
            case ABS -> terms.times(terms.of(Operation.SIGNUM, x), dx);
            case CONSTANT, DRIVE, STATE, PARAMETER, SIGNUM, ABOVE, CHAIN ->
                throw new IllegalStateException("no formula holds " + terms.get(f));
        };
    }

    private int inverse(int term) {
        return terms.over(one, term);
    }

    /** The first if the switch is 1, and the second if it is 0. */
    private int either(int onOff, int first, int second) {
        return terms.plus(chain(first, onOff), chain(second, terms.minus(one, onOff)));
    }

    private int chain(int outer, int inner) {
        return terms.is(outer, 0) ? outer : terms.of(Operation.CHAIN, outer, inner);
    }
}
