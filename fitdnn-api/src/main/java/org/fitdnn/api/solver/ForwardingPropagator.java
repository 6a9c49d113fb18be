package org.fitdnn.api.solver;

/** A propagator that leaves to another whatever it does not override. */
public abstract class ForwardingPropagator implements Propagator {
    private final Propagator delegate;

    protected ForwardingPropagator(Propagator delegate) {
        this.delegate = delegate;
    }

    protected final Propagator delegate() {
        return delegate;
    }

    @Override
    public void forward(Batch batch) {
        delegate.forward(batch);
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        delegate.backward(batch, gradient);
    }

    @Override
    public void states(int layer, float[] into) {
        delegate.states(layer, into);
    }

    @Override
    public void activations(int layer, float[] into) {
        delegate.activations(layer, into);
    }
}
