package org.fitdnn.hardware;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.hardware.Lab;

/**
 * The first samples of a slot on a modulator's channel. A generator's low-pass acts on the volts, and the twin's on the setting M.
 * Behind a bent curve the two differ, and much of the light passes during those edges. So each sample gets the volts at which the
 * mean of M over that sample is the twin's.
 */
final class Edges {
    /** After so many time constants, an edge is below any generator's levels. */
    private static final double FADED = 10;

    private static final int POINTS = 16;

    private final Lab.Control control;

    /** The length of a sample, in time constants of the low-pass. */
    private final double length;

    /** The last sample of a slot always has the slot's own volts. */
    private final int samples;

    private Edges(Lab lab, Lab.Control control) {
        this.control = control;
        length = lab.figure("generator.bandwidth")
                .map(hertz -> 2 * Math.PI * hertz.value() / lab.sampleRate())
                .orElse(Double.POSITIVE_INFINITY);
        samples = (int) Math.min(lab.samplesPerSlot() - 1, Math.ceil(FADED / length));
    }

    /** For each slot of a channel that starts shut, the volts of its first samples. Like edges share one array. */
    static double[][] of(Lab lab, Lab.Control control, double[] bySlot) {
        Edges edges = new Edges(lab, control);
        Map<List<Double>, double[]> known = new HashMap<>();
        return IntStream.range(0, bySlot.length)
                .mapToObj(slot -> known.computeIfAbsent(
                        List.of(bySlot[Math.max(0, slot - 1)], bySlot[slot]),
                        ends -> edges.between(ends.get(0), ends.get(1))))
                .toArray(double[][]::new);
    }

    private double[] between(double from, double to) {
        double[] volts = new double[from == to ? 0 : samples];
        double goal = control.setting(to);
        double excess = control.setting(from) - goal;
        double reached = from;
        for (int sample = 0; sample < volts.length; sample++) {
            volts[sample] = voltsFor(goal - excess * Math.expm1(-length) / length, reached);
            reached = volts[sample] + (reached - volts[sample]) * Math.exp(-length);
            excess *= Math.exp(-length);
        }
        return volts;
    }

    /** By bisection, between the ends of the modulator's flank. */
    private double voltsFor(double meanSetting, double start) {
        double below = control.volts(control.leastSetting());
        double above = control.volts(1);
        for (int halving = 0; halving < 30; halving++) {
            double middle = (below + above) / 2;
            if (meanSetting(middle, start) < meanSetting) {
                below = middle;
            } else {
                above = middle;
            }
        }
        return (below + above) / 2;
    }

    private double meanSetting(double volts, double start) {
        double fading = Math.min(length, FADED);
        double settled = control.setting(volts);
        double excess = 0;
        for (int point = 0; point < POINTS; point++) {
            double filtered = volts + (start - volts) * Math.exp(-fading * (point + 0.5) / POINTS);
            excess += control.setting(filtered) - settled;
        }
        return settled + excess / POINTS * fading / length;
    }
}
