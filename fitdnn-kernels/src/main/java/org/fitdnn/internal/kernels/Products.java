package org.fitdnn.internal.kernels;

/** Matrix products. An entry of the result never depends on how many other rows are computed with it. */
public interface Products {
    /** C += A · B, for C of rows × width and B of inner × width. The width is a multiple of 16, or {@link Kernels#covering}; only A may be transposed. */
    void multiplyAdd(int rows, int inner, int width, View a, View b, View c);

    /** C = A · B, otherwise as {@link #multiplyAdd}. */
    void multiply(int rows, int inner, int width, View a, View b, View c);

    /** C = A · Bᵀ, for A of rows × width and B of columns × width. The width is a multiple of 16. */
    void dots(int rows, int columns, int width, View a, View b, View c);
}
