package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/** What an oscilloscope recorded on one channel. Its times are in seconds, and may start anywhere. Immutable. */
public final class Capture {
    /** Instruments round the times that they write: to some share of a step, or to five digits. */
    private static final double ROUNDED_STEPS = 0.25;

    private static final double ROUNDED_DIGITS = 1e-4;

    private final float[] volts;
    private final double step;

    /** Counted from the first; empty if the steps are even. */
    private final double[] times;

    private Capture(double[] volts, double step, double[] times) {
        if (volts.length < 2 || !Arrays.stream(volts).allMatch(Double::isFinite)) {
            throw new BadInputException("a recording needs two or more samples, and finite numbers only");
        }
        if (!(step > 0 && Double.isFinite(step))) {
            throw new BadInputException("the times of a recording must rise");
        }
        this.volts = new float[volts.length];
        for (int i = 0; i < volts.length; i++) {
            this.volts[i] = (float) volts[i];
        }
        this.step = step;
        this.times = times;
    }

    /** With so many seconds from one sample to the next. */
    public static Capture of(double[] volts, double step) {
        return new Capture(volts, step, new double[0]);
    }

    /** With the time of each sample. */
    public static Capture at(double[] times, double[] volts) {
        if (times.length != volts.length || times.length < 2) {
            throw new BadInputException("a recording needs two or more samples, and one time for each; this has "
                    + times.length + " times and " + volts.length + " values");
        }
        int last = times.length - 1;
        double step = (times[last] - times[0]) / last;
        double slack =
                Math.max(ROUNDED_STEPS * step, ROUNDED_DIGITS * Math.max(Math.abs(times[0]), Math.abs(times[last])));
        if (IntStream.rangeClosed(0, last).allMatch(i -> Math.abs(times[i] - times[0] - i * step) < slack)) {
            return of(volts, step);
        }
        IntStream.range(0, last)
                .filter(i -> !(times[i + 1] >= times[i]))
                .findFirst()
                .ifPresent(i -> {
                    throw new BadInputException("the times of a recording must rise, but sample " + (i + 2) + " is at "
                            + times[i + 1] + ", after " + times[i]);
                });
        return new Capture(
                volts, step, Arrays.stream(times).map(time -> time - times[0]).toArray());
    }

    public int size() {
        return volts.length;
    }

    /** In seconds; the mean, if the steps are uneven. */
    public double step() {
        return step;
    }

    public double volts(int sample) {
        return volts[sample];
    }

    /** In seconds since the first sample. */
    public double time(int sample) {
        return times.length == 0 ? sample * step : times[sample];
    }

    double duration() {
        return time(size() - 1);
    }

    /** The sample that begins the step in which a time lies, or the nearest such. */
    int before(double time) {
        int found = times.length == 0 ? (int) (time / step) : Arrays.binarySearch(times, time);
        return Math.max(0, Math.min(size() - 2, found >= 0 || times.length == 0 ? found : -found - 2));
    }

    /**
     * The volts at any time. Between samples that lie close, a straight line follows the signal and has the least noise. Where
     * they are sparse, it takes a cubic.
     *
     * @param detail the time in which the signal can change altogether
     */
    double valueAt(double time, double detail) {
        int i = before(time);
        double gap = time(i + 1) - time(i);
        double f = gap > 0 ? Math.max(0, Math.min(1, (time - time(i)) / gap)) : 0;
        double line = volts[i] + f * (volts[i + 1] - volts[i]);
        if (5 * step < detail || times.length > 0 || i == 0 || i + 2 == size()) {
            return line;
        }
        double early = volts[i - 1] - 2.0 * volts[i] + volts[i + 1];
        double late = volts[i] - 2.0 * volts[i + 1] + volts[i + 2];
        return line - f * (1 - f) * ((2 - f) * early + (1 + f) * late) / 6;
    }
}
