package org.fitdnn.internal.kernels.formula;

import java.util.Locale;

/** All that a formula can do. The first four are leaves; the others take one or two terms. */
public enum Operation {
    CONSTANT(0),
    DRIVE(0),
    STATE(0),
    PARAMETER(0),
    PLUS(2),
    MINUS(2),
    TIMES(2),
    OVER(2),
    POW(2),
    MAX(2),
    MIN(2),
    SIN(1),
    COS(1),
    TAN(1),
    ATAN(1),
    SINH(1),
    COSH(1),
    TANH(1),
    EXP(1),
    LOG(1),
    SQRT(1),
    ABS(1),
    SIGNUM(1),
    ABOVE(2),
    CHAIN(2);

    private final int operands;

    Operation(int operands) {
        this.operands = operands;
    }

    public int operands() {
        return operands;
    }

    /** Its name in a formula, which is also that of its method in {@link Math} or here. */
    public String symbol() {
        return name().toLowerCase(Locale.ROOT);
    }

    public double apply(double x, double y) {
        return switch (this) {
            case CONSTANT, DRIVE, STATE, PARAMETER -> throw new IllegalStateException(this + " takes no terms");
            case PLUS -> x + y;
            case MINUS -> x - y;
            case TIMES -> x * y;
            case OVER -> x / y;
            case POW -> Math.pow(x, y);
            case MAX -> Math.max(x, y);
            case MIN -> Math.min(x, y);
            case SIN -> Math.sin(x);
            case COS -> Math.cos(x);
            case TAN -> Math.tan(x);
            case ATAN -> Math.atan(x);
            case SINH -> Math.sinh(x);
            case COSH -> Math.cosh(x);
            case TANH -> Math.tanh(x);
            case EXP -> Math.exp(x);
            case LOG -> Math.log(x);
            case SQRT -> Math.sqrt(x);
            case ABS -> Math.abs(x);
            case SIGNUM -> Math.signum(x);
            case ABOVE -> above(x, y);
            case CHAIN -> chain(x, y);
        };
    }

    public static double above(double x, double y) {
        return x > y ? 1 : 0;
    }

    /** What does not change has no effect, even where the outer slope has no value, as in sqrt(max(0, a)). */
    public static double chain(double outer, double inner) {
        return inner == 0 ? 0 : outer * inner;
    }
}
