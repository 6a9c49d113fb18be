package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Lanes.COUNT;
import static org.fitdnn.internal.kernels.Lanes.FLOATS;

import jdk.incubator.vector.FloatVector;

/**
 * The loops of {@link VectorReals}. Sums stay in registers while the taps go by. Where a slot has fewer vectors left than a
 * tile, its last one is taken again.
 */
final class VectorTaps {
    private VectorTaps() {}

    static void gatherSix(float[] sums, int at, int length, int done, Taps taps, int place, float[] tape, int slot) {
        int last = length - done - COUNT;
        int i1 = Math.min(last, COUNT);
        int i2 = Math.min(last, 2 * COUNT);
        int i3 = Math.min(last, 3 * COUNT);
        int i4 = Math.min(last, 4 * COUNT);
        int i5 = Math.min(last, 5 * COUNT);
        FloatVector s0 = fromArray(FLOATS, sums, at);
        FloatVector s1 = fromArray(FLOATS, sums, at + i1);
        FloatVector s2 = fromArray(FLOATS, sums, at + i2);
        FloatVector s3 = fromArray(FLOATS, sums, at + i3);
        FloatVector s4 = fromArray(FLOATS, sums, at + i4);
        FloatVector s5 = fromArray(FLOATS, sums, at + i5);

        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int from = (slot + taps.shifts[tap]) * length + done;
            s0 = weight.fma(fromArray(FLOATS, tape, from), s0);
            s1 = weight.fma(fromArray(FLOATS, tape, from + i1), s1);
            s2 = weight.fma(fromArray(FLOATS, tape, from + i2), s2);
            s3 = weight.fma(fromArray(FLOATS, tape, from + i3), s3);
            s4 = weight.fma(fromArray(FLOATS, tape, from + i4), s4);
            s5 = weight.fma(fromArray(FLOATS, tape, from + i5), s5);
        }
        s0.intoArray(sums, at);
        s1.intoArray(sums, at + i1);
        s2.intoArray(sums, at + i2);
        s3.intoArray(sums, at + i3);
        s4.intoArray(sums, at + i4);
        s5.intoArray(sums, at + i5);
    }

    static void gatherTwo(float[] sums, int at, int length, int done, Taps taps, int place, float[] tape, int slot) {
        int i1 = length - done - COUNT;
        FloatVector s0 = fromArray(FLOATS, sums, at);
        FloatVector s1 = fromArray(FLOATS, sums, at + i1);
        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int from = (slot + taps.shifts[tap]) * length + done;
            s0 = weight.fma(fromArray(FLOATS, tape, from), s0);
            s1 = weight.fma(fromArray(FLOATS, tape, from + i1), s1);
        }
        s0.intoArray(sums, at);
        s1.intoArray(sums, at + i1);
    }

    static void gatherSixBack(
            float[] sums,
            int at,
            int length,
            int done,
            Taps taps,
            int place,
            float[] errors,
            int slot,
            float[] x,
            float[] overlaps) {
        int last = length - done - COUNT;
        int i1 = Math.min(last, COUNT);
        int i2 = Math.min(last, 2 * COUNT);
        int i3 = Math.min(last, 3 * COUNT);
        int i4 = Math.min(last, 4 * COUNT);
        int i5 = Math.min(last, 5 * COUNT);
        int own = slot * length + done;
        // A vector that is taken again must not count again.
        FloatVector x0 = fromArray(FLOATS, x, own);
        FloatVector x1 = fromArray(FLOATS, x, own + i1).mul(i1 > 0 ? 1 : 0);
        FloatVector x2 = fromArray(FLOATS, x, own + i2).mul(i2 > i1 ? 1 : 0);
        FloatVector x3 = fromArray(FLOATS, x, own + i3).mul(i3 > i2 ? 1 : 0);
        FloatVector x4 = fromArray(FLOATS, x, own + i4).mul(i4 > i3 ? 1 : 0);
        FloatVector x5 = fromArray(FLOATS, x, own + i5).mul(i5 > i4 ? 1 : 0);
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int from = (slot + taps.shifts[tap]) * length + done;
            FloatVector e0 = fromArray(FLOATS, errors, from);
            FloatVector e1 = fromArray(FLOATS, errors, from + i1);
            FloatVector e2 = fromArray(FLOATS, errors, from + i2);
            FloatVector e3 = fromArray(FLOATS, errors, from + i3);
            FloatVector e4 = fromArray(FLOATS, errors, from + i4);
            FloatVector e5 = fromArray(FLOATS, errors, from + i5);
            s0 = weight.fma(e0, s0);
            s1 = weight.fma(e1, s1);
            s2 = weight.fma(e2, s2);
            s3 = weight.fma(e3, s3);
            s4 = weight.fma(e4, s4);
            s5 = weight.fma(e5, s5);
            FloatVector overlap = e0.fma(x0, e1.fma(x1, e2.fma(x2, fromArray(FLOATS, overlaps, tap * COUNT))));
            e3.fma(x3, e4.fma(x4, e5.fma(x5, overlap))).intoArray(overlaps, tap * COUNT);
        }
        s0.intoArray(sums, at);
        s1.intoArray(sums, at + i1);
        s2.intoArray(sums, at + i2);
        s3.intoArray(sums, at + i3);
        s4.intoArray(sums, at + i4);
        s5.intoArray(sums, at + i5);
    }

    static void feed(float[] a, int at, DelayLine line, int firstPoint, int points, float[] tape, int base) {
        float target = DelayLine.rounded(line.target);
        float excess = DelayLine.rounded(line.excess);
        int width = line.width;
        for (int q = firstPoint, i = at; q < firstPoint + points; q++, i += width) {
            int from = base + line.sources[q];
            FloatVector earlier = fromArray(FLOATS, tape, from);
            fromArray(FLOATS, tape, from + (line.roundedFractions[q] > 0 ? width : 0))
                    .sub(earlier)
                    .fma(broadcast(FLOATS, line.roundedFractions[q]), earlier)
                    .fma(broadcast(FLOATS, target + excess * line.roundedFades[q]), fromArray(FLOATS, a, i))
                    .intoArray(a, i);
        }
    }

    /** Adds to two vectors of sums, for the target and the excess. */
    static void feedBack(
            float[] aError,
            int at,
            DelayLine line,
            int firstPoint,
            int points,
            float[] tape,
            int base,
            float[] tapeError,
            float[] sums) {
        float target = DelayLine.rounded(line.target);
        float excess = DelayLine.rounded(line.excess);
        int width = line.width;
        FloatVector targetError = fromArray(FLOATS, sums, 0);
        FloatVector excessError = fromArray(FLOATS, sums, COUNT);
        for (int q = firstPoint, i = at; q < firstPoint + points; q++, i += width) {
            int from = base + line.sources[q];
            float share = line.roundedFractions[q];
            float gain = target + excess * line.roundedFades[q];
            FloatVector error = fromArray(FLOATS, aError, i);
            FloatVector earlier = fromArray(FLOATS, tape, from);
            FloatVector overlap = fromArray(FLOATS, tape, from + width)
                    .sub(earlier)
                    .fma(broadcast(FLOATS, share), earlier)
                    .mul(error);
            targetError = targetError.add(overlap);
            excessError = overlap.fma(broadcast(FLOATS, line.roundedFades[q]), excessError);
            error.fma(broadcast(FLOATS, gain - gain * share), fromArray(FLOATS, tapeError, from))
                    .intoArray(tapeError, from);
            if (share > 0) {
                error.fma(broadcast(FLOATS, gain * share), fromArray(FLOATS, tapeError, from + width))
                        .intoArray(tapeError, from + width);
            }
        }
        targetError.intoArray(sums, 0);
        excessError.intoArray(sums, COUNT);
    }
}
