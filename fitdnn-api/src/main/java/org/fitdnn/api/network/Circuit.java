package org.fitdnn.api.network;

/**
 * The departures from the ideal equation that only a solver marching in time can follow. Each default is ideal. A
 * <em>sample</em> is the {@link org.fitdnn.api.schedule.ScheduleEquation#sample number} of a period.
 */
public interface Circuit {
    Circuit IDEAL = new Circuit() {};

    /** M_d wherever the loop should be shut: in the first layer, and where it would come from a wrong layer. */
    default double leak(int loop) {
        return 0;
    }

    /** The loop delays by (n_d + offset) θ. */
    default double delayOffset(int loop) {
        return 0;
    }

    /** The time constant with which J, b and each M_d, all 0 before t = 0, follow their steps. */
    default double lag() {
        return 0;
    }

    /** By how many slots each M_d comes later than J and b. It is less than one slot either way. */
    default double skew() {
        return 0;
    }

    /** σ in dx = (…) dt + σ dW. */
    default double processNoise() {
        return 0;
    }

    /** The key of the Wiener process of one solve. */
    default long noiseKey(long sample) {
        return sample;
    }

    /** What is added to a(t) throughout one solve. */
    default double drift(long sample) {
        return 0;
    }

    /** For each node of the read-out, by how many slots it is read late. */
    default double[] readOffsets(long sample, int nodes) {
        return new double[nodes];
    }
}
