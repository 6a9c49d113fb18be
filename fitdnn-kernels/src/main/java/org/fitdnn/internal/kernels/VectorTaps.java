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
        for (int lane = 0; lane < width; lane += STRIDE) {
            for (int q = firstPoint, row = lane; q < firstPoint + points; q++, row += width) {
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

    /** Writes two vectors of sums, for the target and the excess. */
    static void feedBack(
            float[] aError,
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
        FloatVector targetError = FloatVector.zero(FLOATS), excessError = targetError;
        for (int lane = 0; lane < width; lane += STRIDE) {
            // The share of the later row waits in a register, since the next point nearly always adds to that row too.
            FloatVector owed = FloatVector.zero(FLOATS), owedToo = owed;
            for (int q = firstPoint, row = lane, end = firstPoint + points; q < end; q++, row += width) {
                int at = row & INDEX_BITS;
                int from = (base + lane + line.sources[q]) & INDEX_BITS;
                int next = (from + width) & INDEX_BITS;
                FloatVector share = broadcast(FLOATS, line.roundedFractions[q]);
                FloatVector gain = broadcast(FLOATS, target + excess * line.roundedFades[q]);
                FloatVector later = gain.mul(share);
                FloatVector earlier = gain.sub(later);
                FloatVector error = fromArray(FLOATS, aError, at);
                FloatVector first = error.mul(fromArray(FLOATS, tape, from));
                FloatVector second = error.mul(fromArray(FLOATS, tape, next));
                error.fma(earlier, owed).add(fromArray(FLOATS, tapeError, from)).intoArray(tapeError, from);
                owed = error.mul(later);
                if (PAIRS) {
                    error = fromArray(FLOATS, aError, at + COUNT);
                    first = error.fma(fromArray(FLOATS, tape, from + COUNT), first);
                    second = error.fma(fromArray(FLOATS, tape, next + COUNT), second);
                    error.fma(earlier, owedToo)
                            .add(fromArray(FLOATS, tapeError, from + COUNT))
                            .intoArray(tapeError, from + COUNT);
                    owedToo = error.mul(later);
                }
                FloatVector overlap = second.sub(first).fma(share, first);
                targetError = targetError.add(overlap);
                excessError = overlap.fma(broadcast(FLOATS, line.roundedFades[q]), excessError);
                if (q + 1 == end || line.sources[q + 1] != line.sources[q] + width) {
                    owed.add(fromArray(FLOATS, tapeError, next)).intoArray(tapeError, next);
                    if (PAIRS) {
                        owedToo.add(fromArray(FLOATS, tapeError, next + COUNT)).intoArray(tapeError, next + COUNT);
                    }
                    owed = FloatVector.zero(FLOATS);
                    owedToo = owed;
                }
            }
        }
        targetError.intoArray(sums, 0);
        excessError.intoArray(sums, COUNT);
    }
}
