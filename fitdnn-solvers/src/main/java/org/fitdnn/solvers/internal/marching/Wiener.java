package org.fitdnn.solvers.internal.marching;

import org.fitdnn.api.network.Circuit;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;

/** The process noise σ ΔW of a march, one period at a time. It depends on each period's number alone. */
final class Wiener {
    private final Lanes lanes;
    private final int substeps;
    private final boolean wanted;
    private final int steps;
    private final Reals rows;
    private final long[] keys;
    private Reals drawn;
    private boolean silent;

    Wiener(Lanes lanes, int substeps, boolean wanted) {
        this.lanes = lanes;
        this.substeps = substeps;
        this.wanted = wanted;
        steps = lanes.lengthOf(
                (double) lanes.schedule().neurons().size() * lanes.schedule().period() * substeps);
        rows = lanes.rows(substeps + 1);
        keys = new long[lanes.width()];
        drawn = lanes.rows(0);
    }

    void draw(Circuit circuit, long[] samples, int active) {
        float sigma = wanted
                ? (float) (circuit.processNoise() * Math.sqrt(lanes.schedule().theta() / substeps))
                : 0;
        silent = !(sigma > 0);
        if (silent) {
            return;
        }
        for (int lane = 0; lane < keys.length; lane++) {
            keys[lane] = lane < active ? circuit.noiseKey(samples[lane]) : keys[0];
        }
        drawn = drawn.length() == 0 ? lanes.rows(steps) : drawn;
        drawn.noise(keys, sigma, steps);
    }

    /** For some points of a place k·T + n, the kicks in the steps that end there, or null if there are none. */
    @Nullable
    Reals kicks(int place, int firstPoint, int points) {
        if (silent) {
            return null;
        }
        int width = keys.length;
        // No step ends at a slot's first point.
        int skipped = firstPoint == 0 ? 1 : 0;
        rows.copy(
                skipped * width,
                drawn,
                (place * substeps + firstPoint + skipped - 1) * width,
                (points - skipped) * width);
        return rows;
    }
}
