package org.fitdnn.neurons.internal.hardware;

import static org.assertj.core.api.Assertions.assertThat;

import org.fitdnn.api.RandomStream;
import org.junit.jupiter.api.Test;

class QuickGaussianTest {
    @Test
    void drawsWhatTheStreamItselfWould() {
        RandomStream quick = new RandomStream(7);
        RandomStream strict = quick.copy();
        double[] drawn = new double[200_000];
        QuickGaussian.add(1, quick, drawn);
        double largest = 0;
        for (double value : drawn) {
            largest = Math.max(largest, Math.abs(value - strict.nextGaussian()));
        }
        assertThat(largest).isLessThan(1e-14);
    }
}
