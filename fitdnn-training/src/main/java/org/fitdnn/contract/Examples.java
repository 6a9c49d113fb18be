package org.fitdnn.contract;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Layout;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.Errors;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.InitialWeights;

/** The small networks on which the checks run. */
final class Examples {
    private static final int STREAMS = 3;
    private static final Schedule.Relaxation NEURON = new Schedule.Relaxation(1.2, 0.1);

    private Examples() {}

    /** The paper's case, in slots of length θ. */
    static ScheduleEquation paper(Neuron neuron, double theta) {
        ScheduleBuilder layers = Schedule.paper(3, 5, 3, 2, List.of(2, 5, 6, 9), NEURON);
        return equation(layers.theta(theta).inputMap(InputMap.TANH), neuron, 0.5);
    }

    /** That, and the others to which a plug-in has no objection, each with the words that end the names of its checks. */
    static void forEach(
            Neuron neuron,
            double theta,
            Function<Schedule, Optional<String>> objection,
            BiConsumer<String, ScheduleEquation> use) {
        ScheduleBuilder skips =
                new Layout(List.of(4, 2, 3), Layout.Links.EARLIER, 1).wire(3, 2, List.of(2, 3, 5), NEURON);
        ScheduleBuilder series = Schedule.builder(3, 1, 1)
                .carry(true)
                .neurons(List.of(NEURON, new Schedule.Relaxation(0.9, 0)))
                .loop(0, 1, 2)
                .loop(1, 0, 4)
                .loop(1, 1, 1, List.of(new Span(1, 3)))
                .input(0, 0, 2)
                .readout(1, 0, 3);
        use.accept("", paper(neuron, theta));
        if (objection.apply(skips.theta(theta).build()).isEmpty()) {
            use.accept(" for unequal layers with skip links too", equation(skips, neuron, 0.5));
        }
        if (objection.apply(series.theta(theta).build()).isEmpty()) {
            use.accept(" for a series through two neurons too", equation(series, neuron, 1));
        }
    }

    /** Three inputs at once, or one in each of three steps. */
    private static ScheduleEquation equation(ScheduleBuilder builder, Neuron neuron, double loopGain) {
        Schedule schedule = builder.build();
        Parameters weights = InitialWeights.draw(schedule, Settings.defaults().with(Options.LOOP_GAIN, loopGain), 0);
        double[][] inputs =
                schedule.carry() ? new double[][] {{0.8}, {-0.5}, {0.3}} : new double[][] {{0.8, -0.5, 0.3}};
        return ScheduledNetwork.of(
                        schedule, Collections.nCopies(schedule.neurons().size(), neuron), weights)
                .equation(List.of(inputs), 0);
    }

    /** Errors that differ from period to period, and from seed to seed. */
    static Errors errors(ScheduleEquation equation, int seed) {
        RandomStream random = new RandomStream(seed);
        double[][] outputs = new double[equation.periods()][equation.schedule().outputs()];
        Stream.of(outputs).forEach(error -> Arrays.setAll(error, p -> random.nextDouble(-1, 1)));
        // The first W_out of a series is too small to show a wrong gradient.
        DMatrixRMaj weights = equation.parameters().output().copy();
        CommonOps_DDRM.divide(weights, CommonOps_DDRM.elementMaxAbs(weights));
        List<double[]> readouts =
                Stream.of(outputs).map(error -> Affine.pullBack(weights, error)).toList();
        return new Errors(List.of(outputs), readouts);
    }

    /**
     * Several streams through an estimator's float32 form must each match their float64 read-out and, if there is a way
     * back, the gradient. The streams differ, so that one that is mixed up with another shows.
     */
    static void requireFloatMatch(GradientEstimator estimator, Solver solver, ScheduleEquation equation, boolean back) {
        ScheduleWorkload workload =
                ScheduleWorkload.of(equation.network(), STREAMS, equation.periods(), List.of(equation));
        Propagator exact = Propagator.streamByStream(
                solver, workload, (solution, errors) -> estimator.estimateRun(solver, solution, errors));
        Batch found = batch(equation);
        Batch expected = batch(equation);
        Propagator fast = estimator.batches(solver, workload);
        Schedule schedule = equation.schedule();
        fast.forward(found);
        exact.forward(expected);
        requireRows("read-out", found, expected, Batch::readout, schedule.readoutNodes(), 5e-3);
        if (back) {
            double[] reference = backward(exact, expected, schedule);
            Check.requireClose("the float32 gradient in M and b", backward(fast, found, schedule), reference, 1e-2);
            requireRows("gradient in J", found, expected, Batch::driveError, schedule.inputNodes(), 1e-2);
        }
    }

    private static Batch batch(ScheduleEquation equation) {
        Batch batch = new Batch(equation.schedule(), STREAMS * equation.periods());
        batch.setStreams(STREAMS, equation.periods(), false);
        for (int row = 0; row < batch.rows(); row++) {
            int stream = row % STREAMS;
            int period = row / STREAMS;
            double[] drive = equation.drives().get(period);
            batch.samples()[row] = (long) stream * equation.periods() + period;
            batch.write(Arrays.stream(drive).map(j -> (1 - 0.8 * stream) * j).toArray(), batch.drive(), row);
            batch.write(errors(equation, stream).outputs().get(period), batch.outputError(), row);
            batch.write(errors(equation, stream).readouts().get(period), batch.readoutError(), row);
        }
        return batch;
    }

    private static double[] backward(Propagator propagator, Batch batch, Schedule schedule) {
        LoopWeights gradient = new LoopWeights(schedule);
        propagator.backward(batch, gradient);
        Parameters weights = Parameters.zeros(schedule);
        gradient.copyLinksTo(weights.modulations(), weights.biases());
        return weights.flatten();
    }

    private static void requireRows(
            String what, Batch found, Batch expected, Function<Batch, float[]> array, int nodes, double tolerance) {
        for (int row = 0; row < found.rows(); row++) {
            String name = "the float32 " + what + " of row " + (row + 1);
            double[] reference = expected.read(array.apply(expected), row, nodes);
            Check.requireClose(name, found.read(array.apply(found), row, nodes), reference, tolerance);
        }
    }
}
