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
    /** Adding this rounds to a whole number, found in the lowest bits. A conversion to int would be the slowest step. */
    private static final float ROUNDER = 0x1.8p23f;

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
            float floor = floorOf(a[i]);
            int c = cubicOf(floor);
            float s = a[i] * CELLS_PER_UNIT - (floor - ROUNDER);
            out[outOffset + i] = c < 0
                    ? (float) f.value(a[i])
                    : cubics[c] + s * (cubics[c + 1] + s * (cubics[c + 2] + s * cubics[c + 3]));
        }
    }

    @Override
    public void slopes(float[] a, float[] out, int length) {
        for (int i = 0; i < length; i++) {
            float floor = floorOf(a[i]);
            int c = cubicOf(floor);
            float s = a[i] * CELLS_PER_UNIT - (floor - ROUNDER);
            out[i] = c < 0
                    ? (float) f.derivative(a[i])
                    : CELLS_PER_UNIT * (cubics[c + 1] + s * (2 * cubics[c + 2] + 3 * s * cubics[c + 3]));
        }
    }

    private static float floorOf(float a) {
        return a * CELLS_PER_UNIT - 0.5f + ROUNDER;
    }

    /** Where a cell's coefficients start, or −1 if f itself must be called. */
    private int cubicOf(float floor) {
        int cell = Float.floatToRawIntBits(floor) - Float.floatToRawIntBits(ROUNDER) + CELLS / 2;
        return cell >= 0 && cell < CELLS && trusted[cell] ? 4 * cell : -1;
    }
}
