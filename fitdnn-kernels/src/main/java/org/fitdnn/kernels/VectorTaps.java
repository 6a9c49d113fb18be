package org.fitdnn.kernels;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link Taps} on two vectors of lanes at a time. Each method returns the number of lanes that it has done. */
final class VectorTaps {
    private static final VectorSpecies<Double> DOUBLES = Lanes.FLOATS.withLanes(double.class);
    private static final int COUNT = DOUBLES.length();

    private VectorTaps() {}

    static int addTo(Taps taps, double[] history, double[] out, int outOffset) {
        int lane = 0;
        for (; lane + 2 * COUNT <= taps.lanes; lane += 2 * COUNT) {
            DoubleVector low = DoubleVector.fromArray(DOUBLES, out, outOffset + lane);
            DoubleVector high = DoubleVector.fromArray(DOUBLES, out, outOffset + lane + COUNT);
            for (int tap = 0; tap < taps.count; tap++) {
                DoubleVector weight = DoubleVector.broadcast(DOUBLES, taps.weights[tap]);
                low = weight.fma(DoubleVector.fromArray(DOUBLES, history, taps.starts[tap] + lane), low);
                high = weight.fma(DoubleVector.fromArray(DOUBLES, history, taps.starts[tap] + lane + COUNT), high);
            }
            low.intoArray(out, outOffset + lane);
            high.intoArray(out, outOffset + lane + COUNT);
        }
        return lane;
    }

    static int spread(Taps taps, double[] error, double[] history, double[] historyError) {
        int bound = DOUBLES.loopBound(taps.lanes);
        for (int tap = 0; bound > 0 && tap < taps.count; tap++) {
            DoubleVector weight = DoubleVector.broadcast(DOUBLES, taps.weights[tap]);
            DoubleVector products = DoubleVector.zero(DOUBLES);
            for (int lane = 0, at = taps.starts[tap]; lane < bound; lane += COUNT, at += COUNT) {
                DoubleVector e = DoubleVector.fromArray(DOUBLES, error, lane);
                weight.fma(e, DoubleVector.fromArray(DOUBLES, historyError, at)).intoArray(historyError, at);
                products = e.fma(DoubleVector.fromArray(DOUBLES, history, at), products);
            }
            products.intoArray(taps.scratch, 0);
            double sum = 0;
            for (int k = 0; k < COUNT; k += 2) {
                sum += taps.scratch[k] + taps.scratch[k + 1];
            }
            taps.overlaps[tap] = sum;
        }
        return bound;
    }
}
