package org.fitdnn.neurons.internal.hardware;

import org.fitdnn.api.RandomStream;
import org.fitdnn.neurons.internal.hardware.Impairments.PerSlot;

/** The built-in impairments of the measurement. */
final class Detectors {
    private Detectors() {}

    /** It takes a whole read-out at once, since a call for each node would take longer than measuring. Its slope is 1. */
    interface Detector extends PerSlot {
        void measureAll(double[] readout, RandomStream random);

        @Override
        default Place place() {
            return Place.DETECTOR;
        }

        @Override
        default double measure(double x, RandomStream random) {
            double[] readout = {x};
            measureAll(readout, random);
            return readout[0];
        }
    }

    record ReadoutNoise(double sigma) implements Detector {
        @Override
        public void measureAll(double[] readout, RandomStream random) {
            QuickGaussian.add(sigma, random, readout);
        }
    }

    record ReadoutRange(double centre, double range) implements Detector {
        @Override
        public int rank() {
            return Impairments.CONVERTER;
        }

        @Override
        public void measureAll(double[] readout, RandomStream random) {
            Impairments.clipAll(readout, centre, range);
        }
    }

    record ReadoutBits(int bits, double centre, double range) implements Detector {
        @Override
        public int rank() {
            return Impairments.CONVERTER;
        }

        @Override
        public void measureAll(double[] readout, RandomStream random) {
            double step = 2 * range / ((1L << bits) - 1);
            Impairments.clipAll(readout, centre, range);
            for (int node = 0; node < readout.length; node++) {
                readout[node] = step * Math.rint((readout[node] - centre + range) / step) - range + centre;
            }
        }
    }
}
