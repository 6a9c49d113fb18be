package org.fitdnn.api.neuron;

/** A neuron with a state vector: s′ = F(s, a) and x = G(s, a). Time is in the units of θ. */
public non-sealed interface GeneralNeuron extends Neuron {
    /** s(0). Its length is the dimension of the state. */
    double[] initialState();

    /** Writes F(s, a) into {@code rate}. */
    void rate(double[] state, double a, double[] rate);

    /** G(s, a). */
    double output(double[] state, double a);
}
