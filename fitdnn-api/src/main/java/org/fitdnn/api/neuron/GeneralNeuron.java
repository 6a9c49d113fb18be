package org.fitdnn.api.neuron;

/**
 * A neuron with a state vector: s′ = F(s, a) and x = G(s, a). Time is in the units of θ. Scale the state to be of order
 * one: tolerances are absolute below 1. Process noise drives the first component.
 */
public non-sealed interface GeneralNeuron extends Neuron {
    /** A curve as a device with no state and no delay: G(a) = f(a). Tools take it; a network does not. */
    static GeneralNeuron stateless(Nonlinearity f) {
        return new Stateless(f);
    }

    /** s(0). Its length is the dimension n of the state. Before t = 0, x = G(s(0), 0). */
    double[] initialState();

    /** Writes F(s, a) into {@code rate}. */
    void rate(double[] state, double a, double[] rate);

    /** G(s, a). */
    double output(double[] state, double a);

    /** Writes the n × (n + 1) matrix [∂F/∂s, ∂F/∂a] row by row; by default from central differences. */
    default void rateJacobian(double[] state, double a, double[] jacobian) {
        Differences.jacobian(this::rate, state.length, state, a, jacobian);
    }

    /** Writes the n + 1 values [∂G/∂s, ∂G/∂a]; by default from central differences. */
    default void outputGradient(double[] state, double a, double[] gradient) {
        Differences.jacobian((s, drive, out) -> out[0] = output(s, drive), 1, state, a, gradient);
    }
}
