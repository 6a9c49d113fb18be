package org.fitdnn.api.neuron;

/** See {@link GeneralNeuron#stateless}. */
record Stateless(Nonlinearity f) implements GeneralNeuron {
    @Override
    public double[] initialState() {
        return new double[0];
    }

    @Override
    public void rate(double[] state, double a, double[] rate) {}

    @Override
    public double output(double[] state, double a) {
        return f.value(a);
    }

    @Override
    public void outputGradient(double[] state, double a, double[] gradient) {
        gradient[0] = f.derivative(a);
    }
}
