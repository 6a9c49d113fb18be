package org.fitdnn.neurons.internal.hardware;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongFunction;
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

/** Any network on a manufactured specimen: sets the signals as the specimen would, has them solved, and measures the result. */
final class SpecimenSolver implements ScheduleSolver {
    private final Solver solver;
    private final Map<String, Impairment> impairments;
    private final int serial;
    private final long seed;
    private final NeuronDraws draws;

    SpecimenSolver(Solver solver, Map<String, Impairment> impairments, int serial, long seed) {
        this.solver = solver;
        this.impairments = impairments;
        this.serial = serial;
        this.seed = seed;
        draws = new NeuronDraws(impairments);
    }

    private Specimen specimenFor(Schedule schedule, long sample) {
        long serialKey = serial > 0
                ? RandomStream.key(serial, "device")
                : RandomStream.key(RandomStream.key(seed, "random device"), sample);
        return new Specimen(
                impairments,
                schedule,
                serialKey,
                seed,
                serial > 0 ? draws.ofNumbered(serialKey, seed) : draws.ofRandom(serialKey));
    }

    private ScheduleEquation onSpecimen(Specimen specimen, ScheduleEquation equation) {
        Parameters set = equation.parameters();
        Parameters acting = new Parameters(
                set.input(), set.modulations().copy(), set.biases().copy(), set.output());
        specimen.program(acting.modulations(), acting.biases());
        ScheduledNetwork network = draws.shifted(equation.network().withParameters(acting), specimen.shifts);
        return new ScheduleEquation(
                network,
                equation.drives().stream().map(specimen::drive).toList(),
                equation.sample(0),
                specimen.circuit(),
                equation.history().isRest() ? History.rest(network) : equation.history());
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        Specimen specimen = specimenFor(equation.schedule(), equation.sample(0));
        return new Measured(equation, solver.run(onSpecimen(specimen, equation)), specimen);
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
        return solver.forTangents().map(coarse -> new SpecimenSolver(coarse, impairments, serial, seed));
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
        Specimen first = specimenFor(schedule, 0);
        Function<ScheduleWorkload, Propagator> resolved =
                solver.batchesLike(acting(workload, workload.weights(), first));
        return propagator(workload, resolved, sample -> serial > 0 ? first : specimenFor(schedule, sample));
    }

    /** Each has its own acting weights, since those differ from specimen to specimen. */
    private Propagator propagator(
            ScheduleWorkload workload,
            Function<ScheduleWorkload, Propagator> resolved,
            LongFunction<Specimen> specimens) {
        LoopWeights acting = new LoopWeights(workload.schedule());
        Map<Map<String, Double>, Propagator> byNeuron = new HashMap<>();
        return new SpecimenPropagator(
                () -> propagator(workload, resolved, specimens),
                workload,
                specimen -> byNeuron.computeIfAbsent(
                        specimen.shifts, shifts -> resolved.apply(acting(workload, acting, specimen))),
                acting,
                specimens);
    }

    private ScheduleWorkload acting(ScheduleWorkload set, LoopWeights weights, Specimen specimen) {
        ScheduledNetwork network = draws.shifted(set.network(), specimen.shifts);
        return new ScheduleWorkload(
                network,
                weights,
                specimen.shifts.isEmpty() ? set.curves() : ScheduleWorkload.curvesOf(network.neurons()),
                set.streams(),
                set.periods(),
                set.probes().stream().map(probe -> onSpecimen(specimen, probe)).toList());
    }

    /** The equation is the one that was set; the signals are those that acted. */
    private record Measured(ScheduleEquation equation, ScheduleSolution actual, Specimen specimen)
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
            return specimen.measure(actual.readout(period), equation.sample(period));
        }

        @Override
        public History history() {
            return actual.history();
        }

        @Override
        public ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
            ScheduleSensitivity gradient = actual.adjoint(IntStream.range(0, equation.periods())
                    .mapToObj(period -> specimen.measureBack(
                            actual.readout(period),
                            equation.sample(period),
                            readoutErrors.get(period).clone()))
                    .toList());
            List<double[]> drives = equation.drives();
            for (int period = 0; period < drives.size(); period++) {
                double[] error = specimen.driveBack(
                        drives.get(period), CommonOps_DDRM.extractRow(gradient.drives(), period, null).data);
                System.arraycopy(error, 0, gradient.drives().data, period * error.length, error.length);
            }
            specimen.programBack(
                    equation.parameters().modulations(), equation.parameters().biases(), gradient);
            return gradient;
        }
    }
}
