package org.fitdnn.internal.kernels;

import java.util.stream.IntStream;

/**
 * The diagonals of a sparse matrix, as a product walks them: {@code out[n] = Σ weights[start[d] + n] · x[n + shift[d]]}.
 * Only the diagonals from {@code first} to {@code end} reach into a block of 16 outputs, so the cost is N·D at most.
 */
final class Band {
    /** A block that a diagonal only grazes reads up to 15 entries beyond either end of x. */
    static final int HALO = Kernels.PADDING;

    final int nodes;
    final int width;
    final int[] start;
    final int[] shift;
    final int[] first;
    final int[] end;

    /** The shifts must be sorted, either way. */
    Band(int nodes, int[] start, int[] shift) {
        this.nodes = nodes;
        this.start = start;
        this.shift = shift;
        width = Kernels.padded(nodes);
        first = new int[width / Kernels.PADDING];
        end = new int[first.length];
        for (int block = 0; block < first.length; block++) {
            int low = block * Kernels.PADDING;
            int high = Math.min(nodes, low + Kernels.PADDING) - 1;
            int[] reaching = IntStream.range(0, shift.length)
                    .filter(d -> high + shift[d] >= 0 && low + shift[d] < nodes)
                    .toArray();
            first[block] = reaching.length == 0 ? 0 : reaching[0];
            end[block] = first[block] + reaching.length;
        }
    }

    /** Where a row starts in an array that keeps a halo of zeros around each. */
    int haloed(int row) {
        return HALO + row * (width + HALO);
    }
}
