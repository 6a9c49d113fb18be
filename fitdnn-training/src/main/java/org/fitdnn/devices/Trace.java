package org.fitdnn.devices;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.fitdnn.api.BadInputException;

/** A drive and the response to it, sampled together at equal steps. Immutable. */
public final class Trace {
    /** The whole record, whose samples beside the chosen rows help to interpolate the drive at their ends. */
    final double[] wholeDrive;

    final int from;
    private final double[] response;
    private final double step;

    private Trace(double[] wholeDrive, int from, double[] response, double step) {
        this.wholeDrive = wholeDrive;
        this.from = from;
        this.response = response;
        this.step = step;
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
        return new Trace(drive.clone(), 0, response.clone(), step);
    }

    /** The samples from {@code first}, counted from 0, to just before {@code end}. */
    public Trace rows(int first, int end) {
        if (first < 0 || end > size() || end - first < 2) {
            throw new BadInputException(
                    "the rows " + first + ":" + end + " must be two or more of the trace's 0:" + size());
        }
        return new Trace(wholeDrive, from + first, Arrays.copyOfRange(response, first, end), step);
    }

    public int size() {
        return response.length;
    }

    /** In seconds. */
    public double step() {
        return step;
    }

    /** In seconds since the start of the whole record. */
    public double time(int sample) {
        return (from + sample) * step;
    }

    public double drive(int sample) {
        return wholeDrive[from + sample];
    }

    public double response(int sample) {
        return response[sample];
    }
}
