package org.fitdnn.solvers.internal.marching;

import java.util.Arrays;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.internal.kernels.Kernels;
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
    private float[] drawn = new float[0];
    private int active;

    Wiener(Lanes lanes, int substeps, boolean wanted) {
        this.lanes = lanes;
        this.substeps = substeps;
        this.wanted = wanted;
        steps = lanes.lengthOf(
                (double) lanes.schedule().neurons().size() * lanes.schedule().period() * substeps);
        rows = lanes.rows(substeps + 1);
    }

    void draw(Circuit circuit, long[] samples, int activeLanes) {
        float sigma = wanted
                ? (float) (circuit.processNoise() * Math.sqrt(lanes.schedule().theta() / substeps))
                : 0;
        active = sigma > 0 ? activeLanes : 0;
        drawn = drawn.length < active * steps ? new float[lanes.count() * steps] : drawn;
        Arrays.fill(drawn, 0, active * steps, 0);
        for (int lane = 0; lane < active; lane++) {
            Kernels.elementwise().addNoise(circuit.noiseKey(samples[lane]), sigma, drawn, lane * steps, steps);
        }
    }

    /** For some points of a place k·T + n, the kicks in the steps that end there, or null if there are none. */
    @Nullable
    Reals kicks(int place, int firstPoint, int points) {
        if (active == 0) {
            return null;
        }
        int width = lanes.width();
        for (int q = Math.max(1, firstPoint); q < firstPoint + points; q++) {
            rows.load((q - firstPoint) * width, drawn, place * substeps + q - 1, steps, active);
        }
        return rows;
    }
}
