package org.fitdnn.solvers.internal.marching;

/**
 * The neuron's own dynamics, by the rule s₁ = s₀ + h [(1 − w) F(s₀, a₀) + w F(s₁, a₁)] + σ ΔW. With w = 0 that is
 * Euler-Maruyama, and with w = ½ the trapezoidal rule. Points are visited in order, and then in reverse.
 */
interface Stepper {
    /** Starts a march of so many lanes, and returns x before t = 0. */
    double reset(int rows);

    /**
     * Takes each lane's x from the point before to this one, with a here. At a slot's first point, q = 0, only a has changed.
     *
     * @param kicks σ ΔW for each lane
     * @return false if an implicit step has no solution nearby
     */
    boolean advance(int point, int q, double[] a, double[] kicks, double[] x);

    /** The transpose: from the error in x at a point, now complete, to the error in a there. Only xError spans all points. */
    void retreat(int point, int q, double[] a, double[] xError, double[] aError);
}
