package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.training.Model;

/** Builds the workloads of a run, and keeps the neurons' float32 curves, which may be tables that are slow to fill. */
public final class Workloads {
    private static final int PROBES = 3;
    private static final int PROBE_STEPS = 20;

    private final Map<Integer, FloatCurve> curves;

    public Workloads(List<Neuron> neurons) {
        curves = ScheduleWorkload.curvesOf(neurons);
    }

    /** A plain pass through the model's solver, at a resolution that is fine enough for its outputs. */
    public NetworkPass pass(Model model, FloatWeights live, int streams, int periods, Dataset data) {
        return new NetworkPass(
                live,
                model.solver().batches(forOutputs(model, live, streams, periods, data)),
                streams,
                periods,
                Conditioning.NONE,
                0);
    }

    /** The model without its W_out, so that a solver chooses its resolution by the states alone. */
    public static Model withoutReadout(Model model) {
        Parameters own = model.scheduled().parameters();
        return model.withScheduled(model.scheduled()
                .withParameters(new Parameters(
                        own.input(),
                        own.modulations(),
                        own.biases(),
                        own.output().createLike())));
    }

    /** For a gradient, which needs fewer digits than a score: only the states decide the resolution. */
    public ScheduleWorkload of(Model model, FloatWeights live, int streams, int periods, Dataset data) {
        return new ScheduleWorkload(
                model.scheduled(), live.loops, curves, streams, periods, probes(withoutReadout(model), data));
    }

    /** For so many streams of so many periods of the data, which is in the user's units. */
    public ScheduleWorkload forOutputs(Model model, FloatWeights live, int streams, int periods, Dataset data) {
        return new ScheduleWorkload(model.scheduled(), live.loops, curves, streams, periods, probes(model, data));
    }

    private static List<ScheduleEquation> probes(Model model, Dataset data) {
        return model.takesSteps()
                ? List.of(seriesProbe(model, data.input(0)))
                : IntStream.range(0, Math.min(PROBES, data.size()))
                        .mapToObj(sample -> model.equationOf(List.of(data.input(sample)), sample))
                        .toList();
    }

    /**
     * Noise stands in for a series, since a prediction must not depend on later steps even through the solver's resolution.
     * It has the variance of standardised inputs; without a scaling, the first step hints at their size.
     */
    private static ScheduleEquation seriesProbe(Model model, double[] firstStep) {
        RandomStream random = new RandomStream(0);
        double size = model.inputScaling().isNone()
                ? Math.max(1, Arrays.stream(firstStep).map(Math::abs).max().orElse(0))
                : Math.sqrt(3);
        return model.scheduled()
                .equation(
                        Stream.generate(() -> DoubleStream.generate(() -> random.nextDouble(-size, size))
                                        .limit(firstStep.length)
                                        .toArray())
                                .limit(PROBE_STEPS)
                                .toList(),
                        0);
    }
}
