package org.fitdnn.internal.kernels;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;
import static org.fitdnn.internal.kernels.Simd.COUNT;
import static org.fitdnn.internal.kernels.Simd.FLOATS;
import static org.fitdnn.internal.kernels.Simd.PAIRS;
import static org.fitdnn.internal.kernels.Simd.STRIDE;
import static org.fitdnn.internal.kernels.View.INDEX_BITS;

import jdk.incubator.vector.FloatVector;

/** The loops of {@link VectorReals}. Sums stay in registers while the taps go by. */
final class VectorTaps {
    /** The values that one call of a gather takes on. */
    static final int TILE = 4 * COUNT;

    private VectorTaps() {}

    static void gather(float[] sums, int at, int length, int own, Taps taps, int place, float[] tape) {
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0;
        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int from = (own + taps.shifts[tap] * length) & INDEX_BITS;
            s0 = weight.fma(fromArray(FLOATS, tape, from), s0);
            s1 = weight.fma(fromArray(FLOATS, tape, from + COUNT), s1);
            s2 = weight.fma(fromArray(FLOATS, tape, from + 2 * COUNT), s2);
            s3 = weight.fma(fromArray(FLOATS, tape, from + 3 * COUNT), s3);
        }
        s0.intoArray(sums, (at & INDEX_BITS));
        s1.intoArray(sums, (at & INDEX_BITS) + COUNT);
        s2.intoArray(sums, (at & INDEX_BITS) + 2 * COUNT);
        s3.intoArray(sums, (at & INDEX_BITS) + 3 * COUNT);
    }

    /** Only so many values are {@code left} in the slot. What lies beyond them must not count in the overlaps. */
    static void gatherBack(
            float[] sums,
            int at,
            int length,
            int own,
            int left,
            Taps taps,
            int place,
            float[] errors,
            float[] x,
            float[] overlaps) {
        FloatVector x0 = fromArray(FLOATS, x, own);
        FloatVector x1 = fromArray(FLOATS, x, own + COUNT).mul(left > COUNT ? 1f : 0f);
        FloatVector x2 = fromArray(FLOATS, x, own + 2 * COUNT).mul(left > 2 * COUNT ? 1f : 0f);
        FloatVector x3 = fromArray(FLOATS, x, own + 3 * COUNT).mul(left > 3 * COUNT ? 1f : 0f);
        FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0;
        for (int tap = taps.firsts[place], end = taps.firsts[place + 1]; tap < end; tap++) {
            FloatVector weight = broadcast(FLOATS, taps.rounded[tap]);
            int from = (own + taps.shifts[tap] * length) & INDEX_BITS;
            FloatVector e0 = fromArray(FLOATS, errors, from);
            FloatVector e1 = fromArray(FLOATS, errors, from + COUNT);
            FloatVector e2 = fromArray(FLOATS, errors, from + 2 * COUNT);
            FloatVector e3 = fromArray(FLOATS, errors, from + 3 * COUNT);
            s0 = weight.fma(e0, s0);
            s1 = weight.fma(e1, s1);
            s2 = weight.fma(e2, s2);
            s3 = weight.fma(e3, s3);

            e0.fma(x0, e1.fma(x1, e2.fma(x2, e3.fma(x3, fromArray(FLOATS, overlaps, tap * COUNT)))))
                    .intoArray(overlaps, tap * COUNT);
        }
        s0.intoArray(sums, (at & INDEX_BITS));
        s1.intoArray(sums, (at & INDEX_BITS) + COUNT);
        s2.intoArray(sums, (at & INDEX_BITS) + 2 * COUNT);
        s3.intoArray(sums, (at & INDEX_BITS) + 3 * COUNT);
    }

    static void feed(float[] a, DelayLine line, int firstPoint, int points, float[] tape, int base) {
        float target = DelayLine.rounded(line.target);
        float excess = DelayLine.rounded(line.excess);
        int width = line.width;
        int begin = line.begin(firstPoint);
        for (int lane = 0; lane < width; lane += STRIDE) {
            for (int q = begin, row = lane + (begin - firstPoint) * width; q < firstPoint + points; q++, row += width) {
                int at = row & INDEX_BITS;
                int from = (base + lane + line.sources[q]) & INDEX_BITS;
                int next = (from + width) & INDEX_BITS;
                float gain = target + excess * line.roundedFades[q];
                FloatVector later = broadcast(FLOATS, gain * line.roundedFractions[q]);
                FloatVector earlier = broadcast(FLOATS, gain).sub(later);
                later.fma(
                                fromArray(FLOATS, tape, next),
                                earlier.fma(fromArray(FLOATS, tape, from), fromArray(FLOATS, a, at)))
                        .intoArray(a, at);
                if (PAIRS) {
                    later.fma(
                                    fromArray(FLOATS, tape, next + COUNT),
                                    earlier.fma(
                                            fromArray(FLOATS, tape, from + COUNT), fromArray(FLOATS, a, at + COUNT)))
                            .intoArray(a, at + COUNT);
                }
            }
        }
    }

    /**
     * The half of {@link Reals#feedBack} that goes to the tape, for one stride of lanes: with a loop over those around it, the JIT
     * would box the vectors. The points go backwards as the slots do, or the processor would not fetch the tape ahead.
     */
    static void feedBack(
            float[] aError, DelayLine line, int firstPoint, int points, float[] tapeError, int base, int lane) {
        float target = DelayLine.rounded(line.target);
        float excess = DelayLine.rounded(line.excess);
        int width = line.width;
        int begin = line.begin(firstPoint);
        // The share of the earlier row waits in a register, since the point before nearly always adds to that row too.
        FloatVector owed = FloatVector.zero(FLOATS), owedToo = owed;
        for (int q = firstPoint + points - 1; q >= begin; q--) {
            int at = (lane + (q - firstPoint) * width) & INDEX_BITS;
            int from = (base + lane + line.sources[q]) & INDEX_BITS;
            int next = (from + width) & INDEX_BITS;
            float gain = target + excess * line.roundedFades[q];
            FloatVector later = broadcast(FLOATS, gain * line.roundedFractions[q]);
            FloatVector earlier = broadcast(FLOATS, gain).sub(later);
            if (PAIRS) {
                FloatVector error = fromArray(FLOATS, aError, at + COUNT);
                error.fma(later, owedToo)
                        .add(fromArray(FLOATS, tapeError, next + COUNT))
                        .intoArray(tapeError, next + COUNT);
                owedToo = error.mul(earlier);
            }
            FloatVector error = fromArray(FLOATS, aError, at);
            error.fma(later, owed).add(fromArray(FLOATS, tapeError, next)).intoArray(tapeError, next);
            owed = error.mul(earlier);
            if (q == begin || line.sources[q - 1] != line.sources[q] - width) {
                if (PAIRS) {
                    owedToo.add(fromArray(FLOATS, tapeError, from + COUNT)).intoArray(tapeError, from + COUNT);
                }
                owed.add(fromArray(FLOATS, tapeError, from)).intoArray(tapeError, from);
                owed = FloatVector.zero(FLOATS);
                owedToo = owed;
            }
        }
    }

    /** The half that goes to the gain. It adds to two vectors of sums, for the target and the excess. */
    static void overlap(
            float[] aError,
            DelayLine line,
            int firstPoint,
            int points,
            float[] tape,
            int base,
            int lane,
            float[] sums) {
        int width = line.width;
        FloatVector targetError = fromArray(FLOATS, sums, 0), excessError = fromArray(FLOATS, sums, COUNT);
        for (int q = firstPoint + points - 1, begin = line.begin(firstPoint); q >= begin; q--) {
            int at = (lane + (q - firstPoint) * width) & INDEX_BITS;
            int from = (base + lane + line.sources[q]) & INDEX_BITS;
            int next = (from + width) & INDEX_BITS;
            FloatVector error = fromArray(FLOATS, aError, at + STRIDE - COUNT);
            FloatVector second = error.mul(fromArray(FLOATS, tape, next + STRIDE - COUNT));
            FloatVector first = error.mul(fromArray(FLOATS, tape, from + STRIDE - COUNT));
            if (PAIRS) {
                error = fromArray(FLOATS, aError, at);
                second = error.fma(fromArray(FLOATS, tape, next), second);
                first = error.fma(fromArray(FLOATS, tape, from), first);
            }
            FloatVector overlap = second.sub(first).fma(broadcast(FLOATS, line.roundedFractions[q]), first);
            targetError = targetError.add(overlap);
            excessError = overlap.fma(broadcast(FLOATS, line.roundedFades[q]), excessError);
        }
        targetError.intoArray(sums, 0);
        excessError.intoArray(sums, COUNT);
    }
}
