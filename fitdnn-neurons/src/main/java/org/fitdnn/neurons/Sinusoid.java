package org.fitdnn.neurons;

import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;

/** f = offset + amplitude · sin(frequency · a + phase). */
record Sinusoid(double offset, double amplitude, double frequency, double phase) implements Nonlinearity, FloatCurve {
    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    @Override
    public double value(double a) {
        return offset + amplitude * Math.sin(frequency * a + phase);
    }

    @Override
    public double derivative(double a) {
        return amplitude * frequency * Math.cos(frequency * a + phase);
    }

    @Override
    public FloatCurve floatCurve() {
        return this;
    }

    @Override
    public void values(float[] a, float[] out, int outOffset, int length) {
        if (isPlain()) {
            ELEMENTWISE.sin(a, 0, out, outOffset, length);
            return;
        }
        ELEMENTWISE.affine((float) frequency, (float) phase, a, 0, out, outOffset, length);
        ELEMENTWISE.sin(out, outOffset, out, outOffset, length);
        ELEMENTWISE.affine((float) amplitude, (float) offset, out, outOffset, out, outOffset, length);
    }

    @Override
    public void slopes(float[] a, float[] out, int length) {
        if (isPlain()) {
            ELEMENTWISE.cos(a, 0, out, 0, length);
            return;
        }
        ELEMENTWISE.affine((float) frequency, (float) phase, a, 0, out, 0, length);
        ELEMENTWISE.cos(out, 0, out, 0, length);
        ELEMENTWISE.affine((float) (amplitude * frequency), 0, out, 0, out, 0, length);
    }

    private boolean isPlain() {
        return offset == 0 && amplitude == 1 && frequency == 1 && phase == 0;
    }
}
