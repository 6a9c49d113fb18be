package org.fitdnn.neurons.internal.hardware;

import static org.assertj.core.api.Assertions.assertThat;

import org.fitdnn.api.RandomStream;
import org.junit.jupiter.api.Test;

class QuickGaussianTest {
    @Test
    void drawsWhatTheStreamItselfWould() {
        RandomStream quick = new RandomStream(7);
        RandomStream strict = quick.copy();
        double largest = 0;
        for (int draw = 0; draw < 200_000; draw++) {
            largest = Math.max(largest, Math.abs(QuickGaussian.next(quick) - strict.nextGaussian()));
        }
        assertThat(largest).isLessThan(1e-14);
    }
}
