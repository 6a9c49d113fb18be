package org.fitdnn.internal.kernels;

import java.util.Arrays;

/** Matrix products in plain loops. */
final class ScalarProducts implements Products {
    @Override
    public void multiplyAdd(int rows, int inner, int width, View a, View b, View c) {
        float[] from = b.data;
        float[] to = c.data;
        for (int i = 0; i < rows; i++) {
            int target = c.index(i, 0);
            int k = 0;
            for (; k + 4 <= inner; k += 4) {
                float a0 = a.data[a.index(i, k)];
                float a1 = a.data[a.index(i, k + 1)];
                float a2 = a.data[a.index(i, k + 2)];
                float a3 = a.data[a.index(i, k + 3)];
                int b0 = b.index(k, 0);
                int b1 = b0 + b.rowStep;
                int b2 = b1 + b.rowStep;
                int b3 = b2 + b.rowStep;
                for (int j = 0; j < width; j++) {
                    to[target + j] += (a0 * from[b0 + j] + a1 * from[b1 + j]) + (a2 * from[b2 + j] + a3 * from[b3 + j]);
                }
            }
            for (; k < inner; k++) {
                float factor = a.data[a.index(i, k)];
                int source = b.index(k, 0);
                for (int j = 0; j < width; j++) {
                    to[target + j] += factor * from[source + j];
                }
            }
        }
    }

    @Override
    public void multiply(int rows, int inner, int width, View a, View b, View c) {
        for (int i = 0; i < rows; i++) {
            Arrays.fill(c.data, c.index(i, 0), c.index(i, width), 0);
        }
        multiplyAdd(rows, inner, width, a, b, c);
    }

    @Override
    public void dots(int rows, int columns, int width, View a, View b, View c) {
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                c.data[c.index(i, j)] = dot(a.data, a.index(i, 0), b.data, b.index(j, 0), width);
            }
        }
    }

    private static float dot(float[] x, int xOffset, float[] y, int yOffset, int width) {
        float s0 = 0;
        float s1 = 0;
        float s2 = 0;
        float s3 = 0;
        for (int k = 0; k < width; k += 4) {
            s0 += x[xOffset + k] * y[yOffset + k];
            s1 += x[xOffset + k + 1] * y[yOffset + k + 1];
            s2 += x[xOffset + k + 2] * y[yOffset + k + 2];
            s3 += x[xOffset + k + 3] * y[yOffset + k + 3];
        }
        return (s0 + s1) + (s2 + s3);
    }
}
