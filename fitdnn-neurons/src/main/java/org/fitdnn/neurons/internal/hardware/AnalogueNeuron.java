package org.fitdnn.neurons.internal.hardware;

import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;

/** Any neuron on a real bench: sets the signals as the device would, has them solved, and measures the result. */
final class AnalogueNeuron implements Solver {
    private final Solver solver;
    private final Map<String, Impairment> impairments;
    private final int serial;
    private final long seed;

    AnalogueNeuron(Solver solver, Map<String, Impairment> impairments, int serial, long seed) {
        this.solver = solver;
        this.impairments = impairments;
        this.serial = serial;
        this.seed = seed;
    }

    private Device deviceFor(Architecture shape, long sample) {
        long serialKey = serial > 0
                ? RandomStream.key(serial, "device")
                : RandomStream.key(RandomStream.key(seed, "random device"), sample);
        return new Device(impairments, shape, serialKey, seed);
    }

    private static DelayEquation onDevice(Device device, DelayEquation equation) {
        Weights set = equation.network().weights();
        Weights acting = new Weights(
                set.input(),
                set.modulations().stream().map(DMatrixRMaj::copy).toList(),
                set.biases().copy(),
                set.output());
        device.program(acting);
        return new DelayEquation(
                equation.network().withWeights(acting),
                device.generate(equation.drive()),
                equation.sample(),
                device.circuit());
    }

    @Override
    public Solution solve(DelayEquation equation) {
        Device device = deviceFor(equation.architecture(), equation.sample());
        return new Measured(equation, solver.solve(onDevice(device, equation)), device);
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return solver.objection(neuron);
    }

    @Override
    public boolean hasAdjoint() {
        return solver.hasAdjoint();
    }

    @Override
    public double gainLimit() {
        return impairments.values().stream()
                .mapToDouble(Impairment::gainLimit)
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }

    @Override
    public Propagator propagator(Workload workload) {
        Architecture shape = workload.architecture();
        Device first = deviceFor(shape, 0);
        Workload acting = new Workload(
                workload.network(),
                new LoopWeights(shape),
                workload.curve(),
                workload.capacity(),
                workload.probes().stream().map(probe -> onDevice(first, probe)).toList());
        return new AnaloguePropagator(
                this,
                workload,
                solver.propagator(acting),
                acting.weights(),
                sample -> serial > 0 ? first : deviceFor(shape, sample));
    }

    /** The equation is the one that was set; the signals are those that acted. */
    private record Measured(DelayEquation equation, Solution actual, Device device) implements Solution {
        @Override
        public double x(double t) {
            return actual.x(t);
        }

        @Override
        public double drive(double t) {
            return actual.drive(t);
        }

        @Override
        public double bias(double t) {
            return actual.bias(t);
        }

        @Override
        public double modulation(int loop, double t) {
            return actual.modulation(loop, t);
        }

        @Override
        public double activation(double t) {
            return actual.activation(t);
        }

        @Override
        public DMatrixRMaj states() {
            return actual.states();
        }

        @Override
        public double[] readout() {
            return device.measure(actual.readout(), equation.sample());
        }

        @Override
        public Sensitivity adjoint(double[] readoutError) {
            Sensitivity gradient = actual.adjoint(readoutError);
            double[] slopes = IntStream.range(0, equation.architecture().loops())
                    .mapToDouble(device::gainSlope)
                    .toArray();
            gradient.modulations().forEach(layer -> CommonOps_DDRM.multRows(slopes, layer));
            return gradient;
        }
    }
}
