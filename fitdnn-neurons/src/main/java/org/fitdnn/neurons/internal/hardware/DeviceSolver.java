package org.fitdnn.neurons.internal.hardware;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;

/** Any network on a manufactured device: sets the signals as the device would, has them solved, and measures the result. */
final class DeviceSolver implements ScheduleSolver {
    private final Solver solver;
    private final Map<String, Impairment> impairments;
    private final int serial;
    private final long seed;
    private final NeuronDraws draws;

    DeviceSolver(Solver solver, Map<String, Impairment> impairments, int serial, long seed) {
        this.solver = solver;
        this.impairments = impairments;
        this.serial = serial;
        this.seed = seed;
        draws = new NeuronDraws(impairments);
    }

    private Device deviceFor(Schedule schedule, long sample) {
        long serialKey = serial > 0
                ? RandomStream.key(serial, "device")
                : RandomStream.key(RandomStream.key(seed, "random device"), sample);
        return new Device(
                impairments,
                schedule,
                serialKey,
                seed,
                serial > 0 ? draws.ofNumbered(serialKey, seed) : draws.ofRandom(serialKey));
    }

    private ScheduleEquation onDevice(Device device, ScheduleEquation equation) {
        Parameters set = equation.parameters();
        Parameters acting = new Parameters(
                set.input(), set.modulations().copy(), set.biases().copy(), set.output());
        device.program(acting.modulations(), acting.biases());
        ScheduledNetwork network = draws.shifted(equation.network().withParameters(acting), device.shifts);
        return new ScheduleEquation(
                network,
                equation.drives().stream().map(device::drive).toList(),
                equation.sample(0),
                device.circuit(),
                equation.history().isRest() ? History.rest(network) : equation.history());
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        Device device = deviceFor(equation.schedule(), equation.sample(0));
        return new Measured(equation, solver.run(onDevice(device, equation)), device);
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return solver.objection(neuron);
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return solver.objectionTo(schedule);
    }

    @Override
    public boolean hasAdjoint() {
        return solver.hasAdjoint();
    }

    @Override
    public Optional<Solver> forTangents() {
        return solver.forTangents().map(coarse -> new DeviceSolver(coarse, impairments, serial, seed));
    }

    @Override
    public double gainLimit() {
        return Math.max(-limits().leastGain(), limits().mostGain());
    }

    @Override
    public SignalLimits limits() {
        return limitsOf(impairments);
    }

    static SignalLimits limitsOf(Map<String, Impairment> impairments) {
        return impairments.values().stream().map(Impairment::limits).reduce(SignalLimits.NONE, SignalLimits::and);
    }

    @Override
    public Propagator batches(ScheduleWorkload workload) {
        Schedule schedule = workload.schedule();
        Device first = deviceFor(schedule, 0);
        LoopWeights acting = new LoopWeights(schedule);
        Map<Map<String, Double>, Propagator> byNeuron = new HashMap<>();
        return new DevicePropagator(
                this,
                workload,
                device -> byNeuron.computeIfAbsent(
                        device.shifts, shifts -> solver.batches(acting(workload, acting, first, shifts))),
                acting,
                sample -> serial > 0 ? first : deviceFor(schedule, sample));
    }

    private ScheduleWorkload acting(
            ScheduleWorkload set, LoopWeights weights, Device probed, Map<String, Double> shifts) {
        ScheduledNetwork network = draws.shifted(set.network(), shifts);
        return new ScheduleWorkload(
                network,
                weights,
                shifts.isEmpty() ? set.curves() : ScheduleWorkload.curvesOf(network.neurons()),
                set.streams(),
                set.periods(),
                set.probes().stream().map(probe -> onDevice(probed, probe)).toList());
    }

    /** The equation is the one that was set; the signals are those that acted. */
    private record Measured(ScheduleEquation equation, ScheduleSolution actual, Device device)
            implements ScheduleSolution {
        @Override
        public double x(int neuron, int slot, double fraction) {
            return actual.x(neuron, slot, fraction);
        }

        @Override
        public double drive(int neuron, int slot, double fraction) {
            return actual.drive(neuron, slot, fraction);
        }

        @Override
        public double bias(int neuron, int slot, double fraction) {
            return actual.bias(neuron, slot, fraction);
        }

        @Override
        public double modulation(int loop, int slot, double fraction) {
            return actual.modulation(loop, slot, fraction);
        }

        @Override
        public double activation(int neuron, int slot, double fraction) {
            return actual.activation(neuron, slot, fraction);
        }

        @Override
        public DMatrixRMaj states() {
            return actual.states();
        }

        @Override
        public double[] readout(int period) {
            return device.measure(actual.readout(period), equation.sample(period));
        }

        @Override
        public History history() {
            return actual.history();
        }

        @Override
        public ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
            ScheduleSensitivity gradient = actual.adjoint(IntStream.range(0, equation.periods())
                    .mapToObj(period -> device.measureBack(
                            actual.readout(period),
                            equation.sample(period),
                            readoutErrors.get(period).clone()))
                    .toList());
            List<double[]> drives = equation.drives();
            for (int period = 0; period < drives.size(); period++) {
                double[] error = device.driveBack(
                        drives.get(period), CommonOps_DDRM.extractRow(gradient.drives(), period, null).data);
                System.arraycopy(error, 0, gradient.drives().data, period * error.length, error.length);
            }
            device.programBack(
                    equation.parameters().modulations(), equation.parameters().biases(), gradient);
            return gradient;
        }
    }
}
