package org.fitdnn.training.internal.plugins;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;
import org.fitdnn.api.training.ScheduleEstimator;
import org.fitdnn.internal.kernels.Reals;
import org.jspecify.annotations.Nullable;

/**
 * Direct feedback alignment (Nakajima et al., Nature Communications 13, 7847, 2022). A node that is not read out gets the
 * output error e through a fixed random matrix B, so no model of the way back through the loops is needed:
 *
 * <pre>
 *   δ_n = (B e)_n Φ g(a_n)        Φ = (1 − e^{−αθ}) / α
 * </pre>
 *
 * A node that is read out gets its true error instead, with the local links of {@link Backprop}. The function g stands in
 * for f′, and need not be it.
 */
final class Alignment implements ScheduleEstimator {
    private final long seed;
    private final @Nullable Nonlinearity slope;

    /** Without a slope, g is f′, or 1 for a neuron with dynamics of its own. */
    Alignment(long seed, @Nullable Nonlinearity slope) {
        this.seed = seed;
        this.slope = slope;
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return schedule.carry() ? Optional.of("it sends no error back through time") : Optional.empty();
    }

    /** The output error is taken as the one that comes closest to giving this error in the read-out. */
    @Deprecated
    @Override
    public Sensitivity estimate(Solver solver, Solution solution, double[] readoutError) {
        ScheduleSolution general = ScheduleSolution.of(solution);
        DMatrixRMaj weights = general.equation().parameters().output();
        DMatrixRMaj inverse = new DMatrixRMaj(readoutError.length, weights.numRows);
        CommonOps_DDRM.pinv(CommonOps_DDRM.extract(weights, 0, weights.numRows, 0, readoutError.length), inverse);
        double[] outputError =
                CommonOps_DDRM.mult(DMatrixRMaj.wrap(1, readoutError.length, readoutError), inverse, null).data;
        return estimateRun(solver, general, new Errors(List.of(outputError), List.of(readoutError)))
                .asSensitivity(general.equation().schedule());
    }

    @Override
    public ScheduleSensitivity estimateRun(Solver solver, ScheduleSolution solution, Errors errors) {
        ScheduledNetwork network = solution.equation().network();
        Schedule schedule = network.schedule();
        Nodes nodes = new Nodes(schedule, Reals.exact(), 1);
        DMatrixRMaj states = solution.states();
        for (int place = 0; place < states.getNumElements(); place++) {
            int neuron = place / schedule.period();
            double a = solution.activation(neuron, place % schedule.period(), 1);
            nodes.x.set(place, states.get(place));
            nodes.deltas.set(
                    place,
                    slope != null
                            ? slope.value(a)
                            : network.neurons().get(neuron) instanceof Nonlinearity f ? f.derivative(a) : 1);
        }
        IntStream.range(0, schedule.outputs())
                .forEach(p -> nodes.outputErrors.set(p, errors.outputs().get(0)[p]));
        IntStream.range(0, schedule.readoutNodes())
                .forEach(n -> nodes.readoutErrors.set(n, errors.readouts().get(0)[n]));
        ScheduleSensitivity gradient = nodes.align();
        int[] inputs = schedule.inputPlaces();
        Arrays.setAll(gradient.drives().data, node -> nodes.deltas.get(inputs[node]));
        return gradient;
    }

    /** A batch for the paper's network holds no output error. */
    @Deprecated
    @Override
    public Propagator propagator(Solver solver, Workload workload) {
        return Propagator.rowByRow(solver, workload, (solution, error) -> estimate(solver, solution, error));
    }

    @Override
    public Propagator batches(Solver solver, ScheduleWorkload workload) {
        return new Aligning(solver.batches(workload), workload, slope == null ? null : slope.floatCurve());
    }

    /** One row for each node, with a lane for each sample. */
    private final class Nodes {
        final Schedule schedule;
        final int width;
        final Reals x;

        /** g(a), which {@link #align} turns into δ. */
        final Reals deltas;

        final Reals outputErrors;
        final Reals readoutErrors;
        private final Reals errors;
        private final double[] feedback;

        Nodes(Schedule schedule, Reals kind, int lanes) {
            this.schedule = schedule;
            width = kind.width(lanes);
            int places = schedule.neurons().size() * schedule.period();
            x = kind.like(places * width);
            deltas = kind.like(places * width);
            errors = kind.like(places * width);
            outputErrors = kind.like(schedule.outputs() * width);
            readoutErrors = kind.like(schedule.readoutNodes() * width);
            RandomStream random = new RandomStream(RandomStream.key(seed, "feedback"));
            double radius = 1 / Math.sqrt(schedule.readoutNodes());
            feedback = DoubleStream.generate(() -> random.nextDouble(-radius, radius))
                    .limit((long) places * schedule.outputs())
                    .toArray();
        }

        /** The gradient in b and the M_d, summed over the lanes. That in J is left in the deltas. */
        ScheduleSensitivity align() {
            int period = schedule.period();
            errors.fill(0, errors.length(), 0);
            for (int at = 0, entry = 0; at < errors.length(); at += width) {
                for (int from = 0; from < outputErrors.length(); from += width) {
                    errors.add(at, feedback[entry++], outputErrors, from, width);
                }
            }
            int[] read = schedule.readoutPlaces();
            for (int node = read.length - 1; node >= 0; node--) {
                errors.copy(read[node] * width, readoutErrors, node * width, width);
                if (node + 1 < read.length && read[node + 1] == read[node] + 1 && read[node + 1] % period > 0) {
                    errors.add(read[node] * width, decay(read[node] / period), errors, read[node + 1] * width, width);
                }
            }
            errors.multiply(0, deltas, 0, errors.length());
            deltas.fill(0, deltas.length(), 0);
            for (int neuron = 0, at = 0; neuron < schedule.neurons().size(); neuron++, at += period * width) {
                deltas.add(
                        at, (1 - decay(neuron)) / schedule.neurons().get(neuron).alpha(), errors, at, period * width);
            }
            ScheduleSensitivity gradient = ScheduleSensitivity.zeros(schedule, 1);
            Arrays.setAll(gradient.biases().data, place -> deltas.total(place * width, width));
            schedule.forEachOpenSpan((number, slots, link) -> {
                Loop loop = schedule.loops().get(number);
                for (int slot = slots.start(); slot < slots.end(); slot++) {
                    int target = (loop.to() * period + slot) * width;
                    int source = slot - (int) Math.round(loop.delay());
                    gradient.modulations().data[link + slot - slots.start()] = source < 0
                            ? schedule.neurons().get(loop.from()).x0() * deltas.total(target, width)
                            : deltas.dot(target, x, (loop.from() * period + source) * width, width);
                }
            });
            return gradient;
        }

        private double decay(int neuron) {
            return Math.exp(-schedule.neurons().get(neuron).alpha() * schedule.theta());
        }
    }

    /** A solver's forward pass, followed by the alignment in float32. */
    private final class Aligning extends ForwardingPropagator {
        private final ScheduleWorkload workload;
        private final Schedule schedule;
        private final @Nullable FloatCurve stand;
        private final Nodes nodes;
        private final float[] rows;
        private final float[] slopes;

        Aligning(Propagator solver, ScheduleWorkload workload, @Nullable FloatCurve stand) {
            super(solver);
            this.workload = workload;
            this.stand = stand;
            schedule = workload.schedule();
            nodes = new Nodes(schedule, Reals.fast(workload.streams()), workload.streams());
            int widest = schedule.layers().stream().mapToInt(Span::length).max().orElseThrow();
            rows = new float
                    [workload.streams() * Batch.widthFor(schedule.neurons().size() * widest)];
            slopes = new float[rows.length];
        }

        @Override
        public void backward(Batch batch, LoopWeights gradient) {
            int streams = batch.streams();
            for (int layer = 0; layer < schedule.layers().size(); layer++) {
                states(layer, rows);
                for (int neuron = 0; neuron < schedule.neurons().size(); neuron++) {
                    take(rows, layer, neuron, streams, nodes.x);
                }
                activations(layer, rows);
                for (int neuron = 0; neuron < schedule.neurons().size(); neuron++) {
                    FloatCurve own = workload.curves().get(neuron);
                    if (stand != null) {
                        stand.values(rows, slopes, 0, rows.length);
                    } else if (own != null) {
                        own.slopes(rows, slopes, rows.length);
                    } else {
                        Arrays.fill(slopes, 1);
                    }
                    take(slopes, layer, neuron, streams, nodes.deltas);
                }
            }
            takeErrors(batch.outputError(), schedule.outputs(), streams, nodes.outputErrors);
            takeErrors(batch.readoutError(), schedule.readoutNodes(), streams, nodes.readoutErrors);
            ScheduleSensitivity found = nodes.align();
            gradient.addLinks(found.modulations(), found.biases());
            int[] inputs = schedule.inputPlaces();
            for (int node = 0; node < inputs.length; node++) {
                nodes.deltas.store(inputs[node] * nodes.width, batch.driveError(), node, batch.width(), streams);
            }
        }

        private void take(float[] from, int layer, int neuron, int streams, Reals into) {
            Span slots = schedule.layers().get(layer);
            int rowWidth = Batch.widthFor(schedule.neurons().size() * slots.length());
            for (int i = 0; i < slots.length(); i++) {
                into.load(
                        (neuron * schedule.period() + slots.start() + i) * nodes.width,
                        from,
                        neuron * slots.length() + i,
                        rowWidth,
                        streams);
            }
        }

        private void takeErrors(float[] from, int count, int streams, Reals into) {
            into.fill(0, into.length(), 0);
            for (int i = 0; i < count; i++) {
                into.load(i * nodes.width, from, i, Batch.widthFor(count), streams);
            }
        }

        @Override
        public Propagator fork() {
            return new Aligning(delegate().fork(), workload, stand);
        }
    }
}
