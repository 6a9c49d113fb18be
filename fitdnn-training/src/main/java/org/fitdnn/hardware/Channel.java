package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.hardware.Lab;

/** The volts of one channel. They lie on the generator's levels, which are spread evenly from the lowest sample to the highest. */
final class Channel {
    final double[] bySlot;

    /** The distance between two levels; 0 if the lab gives no bits. */
    final double step;

    private final double[][] edges;
    private final int samplesPerSlot;
    private final DoubleUnaryOperator onLevel;

    private Channel(Lab lab, double[] volts, double[][] edges) {
        this.edges = edges;
        samplesPerSlot = lab.samplesPerSlot();
        DoubleSummaryStatistics span = DoubleStream.concat(
                        Arrays.stream(volts), Arrays.stream(edges).distinct().flatMapToDouble(Arrays::stream))
                .summaryStatistics();
        double low = span.getMin();
        step = lab.figure("generator.bits")
                .map(bits -> (span.getMax() - low) / (Math.pow(2, bits.value()) - 1))
                .orElse(0.0);
        onLevel = each -> step == 0 ? each : low + step * Math.rint((each - low) / step);
        bySlot = Arrays.stream(volts).map(onLevel).toArray();
    }

    static Channel ofDrive(Lab lab, double[] volts) {
        double[][] none = new double[volts.length][];
        Arrays.fill(none, new double[0]);
        return new Channel(lab, volts, none);
    }

    static Channel ofModulator(Lab lab, Lab.Control control, double[] volts) {
        return new Channel(lab, volts, Edges.of(lab, control, volts));
    }

    DoubleStream samples() {
        return IntStream.range(0, bySlot.length * samplesPerSlot).mapToDouble(sample -> {
            double[] edge = edges[sample / samplesPerSlot];
            int place = sample % samplesPerSlot;
            return place < edge.length ? onLevel.applyAsDouble(edge[place]) : bySlot[sample / samplesPerSlot];
        });
    }
}
