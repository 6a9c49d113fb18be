package org.fitdnn.api.neuron;

import java.util.stream.DoubleStream;

/**
 * Makes any scalar f fast: a cubic Hermite piece for each cell of a grid. Outside the grid, and in cells where the
 * cubic misses f (kinks, poles), f itself is called, so the table never costs accuracy.
 */
final class TabulatedCurve implements FloatCurve {
    private static final int CELLS_PER_UNIT = 64;
    private static final int REACH = 32;
    private static final int CELLS = 2 * REACH * CELLS_PER_UNIT;
    private static final double WIDTH = 1.0 / CELLS_PER_UNIT;
    private static final double TOLERANCE = 1e-7;

    private final Nonlinearity f;
    private final float[] cubics = new float[4 * CELLS];
    private final boolean[] trusted = new boolean[CELLS];

    TabulatedCurve(Nonlinearity f) {
        this.f = f;
        for (int cell = 0; cell < CELLS; cell++) {
            double left = cell * WIDTH - REACH;
            double c0 = f.value(left);
            double c1 = f.derivative(left) * WIDTH;
            double rise = f.value(left + WIDTH) - c0;
            double endSlope = f.derivative(left + WIDTH) * WIDTH;
            double c2 = 3 * rise - 2 * c1 - endSlope;
            double c3 = c1 + endSlope - 2 * rise;
            trusted[cell] = DoubleStream.of(0.21, 0.5, 0.79)
                    .allMatch(s -> Math.abs(c0 + s * (c1 + s * (c2 + s * c3)) - f.value(left + s * WIDTH))
                            <= TOLERANCE * Math.max(1, Math.abs(c0)));
            cubics[4 * cell] = (float) c0;
            cubics[4 * cell + 1] = (float) c1;
            cubics[4 * cell + 2] = (float) c2;
            cubics[4 * cell + 3] = (float) c3;
        }
    }

    @Override
    public void values(float[] a, float[] out, int outOffset, int length) {
        for (int i = 0; i < length; i++) {
            double position = ((double) a[i] + REACH) * CELLS_PER_UNIT;
            int cell = (int) position;
            if (position >= 0 && cell < CELLS && trusted[cell]) {
                float s = (float) (position - cell);
                int c = 4 * cell;
                out[outOffset + i] = cubics[c] + s * (cubics[c + 1] + s * (cubics[c + 2] + s * cubics[c + 3]));
            } else {
                out[outOffset + i] = (float) f.value(a[i]);
            }
        }
    }

    @Override
    public void slopes(float[] a, float[] out, int length) {
        for (int i = 0; i < length; i++) {
            double position = ((double) a[i] + REACH) * CELLS_PER_UNIT;
            int cell = (int) position;
            if (position >= 0 && cell < CELLS && trusted[cell]) {
                float s = (float) (position - cell);
                int c = 4 * cell;
                out[i] = CELLS_PER_UNIT * (cubics[c + 1] + s * (2 * cubics[c + 2] + 3 * s * cubics[c + 3]));
            } else {
                out[i] = (float) f.derivative(a[i]);
            }
        }
    }
}
