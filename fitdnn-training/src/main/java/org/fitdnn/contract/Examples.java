package org.fitdnn.contract;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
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
        List<double[]> outputs = Stream.generate(() -> DoubleStream.generate(() -> random.nextDouble(-1, 1))
                        .limit(equation.schedule().outputs())
                        .toArray())
                .limit(equation.periods())
                .toList();
        // The first W_out of a series is too small to show a wrong gradient.
        DMatrixRMaj weights = equation.parameters().output().copy();
        CommonOps_DDRM.divide(weights, CommonOps_DDRM.elementMaxAbs(weights));
        return new Errors(
                outputs,
                outputs.stream().map(error -> Affine.pullBack(weights, error)).toList());
    }

    /**
     * Several streams through an estimator's float32 form must each match their float64 read-out and, if there is a way
     * back, the gradient. The streams differ, so that one that is mixed up with another shows.
     */
    static void requireFloatMatch(GradientEstimator estimator, Solver solver, ScheduleEquation equation, boolean back) {
        Schedule schedule = equation.schedule();
        int periods = equation.periods();
        Propagator propagator =
                estimator.batches(solver, ScheduleWorkload.of(equation.network(), STREAMS, periods, List.of(equation)));
        Batch batch = new Batch(schedule, STREAMS * periods);
        batch.setStreams(STREAMS, periods, false);
        for (int row = 0; row < batch.rows(); row++) {
            double factor = 1 - 0.8 * (row % STREAMS);
            int period = row / STREAMS;
            Errors errors = errors(equation, row % STREAMS);
            batch.samples()[row] = (long) (row % STREAMS) * periods + period;
            batch.write(
                    Arrays.stream(equation.drives().get(period))
                            .map(drive -> factor * drive)
                            .toArray(),
                    batch.drive(),
                    row);
            batch.write(errors.outputs().get(period), batch.outputError(), row);
            batch.write(errors.readouts().get(period), batch.readoutError(), row);
        }
        List<ScheduleSolution> solutions = IntStream.range(0, STREAMS)
                .mapToObj(stream -> solver.run(batch.streamEquation(equation.network(), stream)))
                .toList();
        propagator.forward(batch);
        for (int row = 0; row < batch.rows(); row++) {
            Check.requireClose(
                    "the float32 read-out of row " + (row + 1),
                    batch.read(batch.readout(), row, schedule.readoutNodes()),
                    solutions.get(row % STREAMS).readout(row / STREAMS),
                    5e-3);
        }
        if (!back) {
            return;
        }
        LoopWeights found = new LoopWeights(schedule);
        LoopWeights expected = new LoopWeights(schedule);
        propagator.backward(batch, found);
        for (int stream = 0; stream < STREAMS; stream++) {
            ScheduleSensitivity exact = estimator.estimateRun(solver, solutions.get(stream), errors(equation, stream));
            Check.requireClose(
                    "the float32 gradient in J of stream " + (stream + 1),
                    batch.readStream(batch.driveError(), stream, schedule.inputNodes()).stream()
                            .flatMapToDouble(Arrays::stream)
                            .toArray(),
                    exact.drives().data,
                    1e-2);
            expected.addLinks(exact.modulations(), exact.biases());
        }
        Check.requireClose(
                "the float32 gradient in M and b", flatten(found, schedule), flatten(expected, schedule), 1e-2);
    }

    private static double[] flatten(LoopWeights gradient, Schedule schedule) {
        Parameters weights = Parameters.zeros(schedule);
        gradient.copyLinksTo(weights.modulations(), weights.biases());
        return weights.flatten();
    }
}
