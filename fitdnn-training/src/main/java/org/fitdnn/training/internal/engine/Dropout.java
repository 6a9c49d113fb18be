package org.fitdnn.training.internal.engine;

import org.fitdnn.api.RandomStream;
import org.fitdnn.internal.kernels.Kernels;

/** Inverted dropout: what is kept is scaled up in training, so that nothing needs scaling afterwards. */
final class Dropout {
    private Dropout() {}

    /** The same key drops the same places, which is how the backward pass finds them again. */
    static void apply(double rate, long key, float[] values, int offset, int length) {
        Kernels.elementwise().affine((float) (1 / (1 - rate)), 0, values, offset, values, offset, length);
        RandomStream random = new RandomStream(key);
        double perPlace = Math.log(1 - rate);
        // The gaps between dropped places are geometric, so only those places cost a random number.
        for (double at = -1; ; ) {
            at += 1 + Math.floor(Math.log(1 - random.nextDouble()) / perPlace);
            if (!(at < length)) {
                return;
            }
            values[offset + (int) at] = 0;
        }
    }
}
