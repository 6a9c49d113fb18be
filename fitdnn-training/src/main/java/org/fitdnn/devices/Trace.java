package org.fitdnn.devices;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;

/** A drive and the response to it, sampled together. Immutable. */
public final class Trace {
    /** The whole record, whose samples beside the chosen rows help to interpolate the drive at their ends. */
    final double[] wholeDrive;

    final int from;
    private final double[] response;
    private final double step;

    /** Of the whole record; empty if its steps are even. */
    private final double[] times;

    private Trace(double[] wholeDrive, int from, double[] response, double step, double[] times) {
        this.wholeDrive = wholeDrive;
        this.from = from;
        this.response = response;
        this.step = step;
        this.times = times;
    }

    /** The step is the time from one sample to the next, in seconds. */
    public static Trace of(double[] drive, double[] response, double step) {
        if (drive.length != response.length || drive.length < 2) {
            throw new BadInputException("a trace needs two or more samples, as many of the drive as of the response");
        }
        if (!DoubleStream.concat(Arrays.stream(drive), Arrays.stream(response)).allMatch(Double::isFinite)) {
            throw new BadInputException("a trace must hold finite numbers only");
        }
        if (!(step > 0) || Double.isInfinite(step)) {
            throw new BadInputException("the time from one sample to the next must be above 0, not " + step);
        }
        return new Trace(drive.clone(), 0, response.clone(), step, new double[0]);
    }

    /** With the time of each sample in seconds, for uneven steps such as a circuit simulator takes. */
    public static Trace at(double[] times, double[] drive, double[] response) {
        Trace checked = of(drive, response, 1);
        if (times.length != drive.length) {
            throw new BadInputException("a trace needs one time for each sample");
        }
        IntStream.range(1, times.length)
                .filter(row -> !(times[row] > times[row - 1] && Double.isFinite(times[row] - times[0])))
                .findFirst()
                .ifPresent(row -> {
                    throw new BadInputException("the times must rise, but row " + row + " is at " + times[row]
                            + ", after " + times[row - 1]);
                });
        double mean = (times[times.length - 1] - times[0]) / (times.length - 1);
        return new Trace(checked.wholeDrive, 0, checked.response, mean, times.clone());
    }

    /** The samples from {@code first}, counted from 0, to just before {@code end}. */
    public Trace rows(int first, int end) {
        if (first < 0 || end > size() || end - first < 2) {
            throw new BadInputException(
                    "the rows " + first + ":" + end + " must be two or more of the trace's 0:" + size());
        }
        return new Trace(wholeDrive, from + first, Arrays.copyOfRange(response, first, end), step, times);
    }

    /** Each response beside the drive of so many samples before. Those for which the record holds no drive are left out. */
    Trace aligned(int lag) {
        int first = firstAligned(lag);
        int end = Math.min(size(), wholeDrive.length - from + lag);
        if (end - first < 2) {
            throw new BadInputException("a delay of " + lag + " samples leaves nothing of a trace of " + size());
        }
        return new Trace(wholeDrive, from + first - lag, Arrays.copyOfRange(response, first, end), step, times);
    }

    int firstAligned(int lag) {
        return Math.max(0, lag - from);
    }

    public int size() {
        return response.length;
    }

    /** In seconds; the mean, if the steps are uneven. */
    public double step() {
        return step;
    }

    public boolean hasEvenSteps() {
        return times.length == 0;
    }

    double stepAfter(int sample) {
        return hasEvenSteps() ? step : time(sample + 1) - time(sample);
    }

    /** In seconds since the start of the whole record. */
    public double time(int sample) {
        return hasEvenSteps() ? (from + sample) * step : times[from + sample] - times[0];
    }

    public double drive(int sample) {
        return wholeDrive[from + sample];
    }

    public double response(int sample) {
        return response[sample];
    }

    /** The drive alone, with so many more samples on each side. Beyond the record it keeps its end values. */
    Trace widened(int margin) {
        double[] wider = IntStream.range(-margin, wholeDrive.length + margin)
                .mapToDouble(i -> wholeDrive[Math.max(0, Math.min(wholeDrive.length - 1, i))])
                .toArray();
        return new Trace(wider, from, new double[size() + 2 * margin], step, times);
    }
}
