package org.fitdnn.cli.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The neuron at work: its signals for a few inputs, at several stages of training. A large network is thinned out. */
final class TimeSignals {
    private static final Logger LOG = LoggerFactory.getLogger(TimeSignals.class);
    private static final int INPUTS = 3;
    private static final int MOST_POINTS = 1_200;
    private static final int MOST_MODULATIONS = 30_000;
    private static final int MOST_SLOTS_WITH_HISTORY = 2_000;

    private TimeSignals() {}

    /** Whether the stages before the last are worth their time and size. */
    static boolean showsHistory(Architecture shape) {
        return shape.slots() <= MOST_SLOTS_WITH_HISTORY;
    }

    /** The stages are models by epoch. */
    static Map<String, Object> of(SortedMap<Integer, Model> stages, Dataset samples) {
        Dataset shown = Exhibits.evenlySpaced(samples, INPUTS);
        Architecture shape =
                Objects.requireNonNull(stages.get(stages.lastKey())).network().architecture();
        int points = Math.min(MOST_POINTS, 6 * shape.slots());
        List<Object> stageData = new ArrayList<>();
        stages.forEach((epoch, model) -> {
            try {
                stageData.add(stage(epoch, model, shown, points));
            } catch (NumericalException e) {
                LOG.warn("The report has no signals for epoch {}: {}", epoch, e.getMessage());
            }
        });
        boolean classes = samples.schema().goal() == Goal.CLASSIFICATION;
        return Output.record(
                "nodes",
                shape.nodes(),
                "layers",
                shape.layers(),
                "theta",
                shape.theta(),
                "stages",
                stageData,
                "inputs",
                IntStream.range(0, shown.size())
                        .mapToObj(i -> "sample " + shown.name(i)
                                + (classes
                                        ? ": " + samples.schema().outputNames().get(shown.label(i))
                                        : ""))
                        .toList());
    }

    private static Map<String, Object> stage(int epoch, Model model, Dataset inputs, int points) {
        Architecture shape = model.network().architecture();
        List<Solution> solutions = IntStream.range(0, inputs.size())
                .mapToObj(i -> model.solver().solve(model.equation(inputs.input(i), i)))
                .toList();
        DelayEquation equation = solutions.get(0).equation();
        int shownLoops =
                Math.max(1, Math.min(shape.loops(), MOST_MODULATIONS / Math.max(1, shape.slots() - shape.nodes())));
        List<Map<String, Object>> loops = IntStream.range(0, shownLoops)
                .map(i -> (int) ((long) i * shape.loops() / shownLoops))
                .mapToObj(loop -> Output.record(
                        "delay",
                        shape.delays().get(loop),
                        "values",
                        Page.rounded(IntStream.range(shape.nodes(), shape.slots())
                                .mapToDouble(slot -> equation.modulation(loop, slot)))))
                .toList();
        return Output.record(
                "epoch",
                epoch,
                "loopCount",
                shape.loops(),
                "loops",
                loops,
                "bias",
                Page.rounded(IntStream.range(0, shape.slots()).mapToDouble(equation::bias)),
                "traces",
                solutions.stream()
                        .map(solution -> Output.record(
                                "x",
                                overTime(solution::x, shape, points),
                                "a",
                                overTime(solution::activation, shape, points),
                                "drive",
                                Page.rounded(Arrays.stream(solution.equation().drive()))))
                        .toList());
    }

    private static float[] overTime(DoubleUnaryOperator signal, Architecture shape, int points) {
        return Page.rounded(
                IntStream.rangeClosed(0, points).mapToDouble(k -> signal.applyAsDouble(k * shape.duration() / points)));
    }
}
