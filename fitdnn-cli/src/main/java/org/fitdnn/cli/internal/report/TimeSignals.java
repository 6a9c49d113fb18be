package org.fitdnn.cli.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.stream.IntStream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.training.Model;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The neurons at work: their signals for a few inputs, at several stages of training. A large network is thinned out. */
final class TimeSignals {
    private static final Logger LOG = LoggerFactory.getLogger(TimeSignals.class);
    private static final int INPUTS = 3;
    private static final int MOST_NEURONS = 4;
    private static final int MOST_POINTS = 1_200;
    private static final int MOST_MODULATIONS = 60_000;
    private static final int MOST_SLOTS_WITH_HISTORY = 2_000;

    /** Of a series, so many steps are shown, after so many that let it settle. */
    private static final int SHOWN_STEPS = 4;

    private static final int SETTLING_STEPS = 20;

    private final Dataset samples;
    private final Schedule schedule;
    private final boolean series;

    /** The first row of each input that is shown. */
    private final int[] firsts;

    private final int rows;
    private final int shownPeriods;
    private double[] visited = new double[0];

    TimeSignals(Model model, Dataset samples) {
        this.samples = samples;
        schedule = model.schedule();
        series = schedule.carry() && !model.stepping().scansRows();
        int[] starts = samples.sequenceStarts();
        int count = Math.min(INPUTS, starts.length > 1 ? starts.length : samples.size());
        int[] picked = IntStream.range(0, count)
                .map(i -> (int) ((long) i * (starts.length > 1 ? starts.length : samples.size()) / count))
                .toArray();
        firsts = starts.length > 1 ? Arrays.stream(picked).map(i -> starts[i]).toArray() : picked;
        int room = Arrays.stream(picked)
                .map(i -> starts.length > 1
                        ? (i + 1 < starts.length ? starts[i + 1] : samples.size()) - starts[i]
                        : samples.size() - i)
                .min()
                .orElseThrow();
        rows = series ? Math.min(room, SETTLING_STEPS + SHOWN_STEPS) : 1;
        shownPeriods = Math.min(SHOWN_STEPS, rows * (model.schema().features() / schedule.inputs()));
    }

    /** Whether the stages before the last are worth their time and size. */
    static boolean showsHistory(Schedule schedule) {
        return schedule.period() * schedule.neurons().size() <= MOST_SLOTS_WITH_HISTORY;
    }

    /** After {@link #of}, values of the first neuron's a(t) at the last stage. */
    double[] visited() {
        return visited;
    }

    /** The stages are models by epoch. */
    Map<String, Object> of(SortedMap<Integer, Model> stages) {
        List<Object> stageData = new ArrayList<>();
        stages.forEach((epoch, model) -> {
            try {
                stageData.add(stage(epoch, model));
            } catch (NumericalException e) {
                LOG.warn("The report has no signals for epoch {}: {}", epoch, e.getMessage());
            }
        });
        boolean classes = samples.schema().goal() == Goal.CLASSIFICATION;
        return Output.record(
                "period", schedule.period(),
                "periods", shownPeriods,
                "carry", schedule.carry(),
                "neurons", schedule.neurons().size(),
                "layers", schedule.layers(),
                "theta", schedule.theta(),
                "timeUnit",
                        Objects.requireNonNull(stages.get(stages.lastKey()))
                                .scheduled()
                                .neurons()
                                .get(0)
                                .timeUnit()
                                .orElse(0),
                "stages", stageData,
                "inputs",
                        Arrays.stream(firsts)
                                .mapToObj(first -> (series
                                                ? "from row " + samples.name(first + rows - shownPeriods)
                                                : "sample " + samples.name(first))
                                        + (classes
                                                ? ": "
                                                        + samples.schema()
                                                                .outputNames()
                                                                .get(samples.label(first))
                                                : ""))
                                .toList());
    }

    private Map<String, Object> stage(int epoch, Model model) {
        List<Loop> all = model.schedule().loops();
        List<ScheduleSolution> solutions = Arrays.stream(firsts)
                .mapToObj(first -> model.solver()
                        .run(model.equationOf(
                                IntStream.range(first, first + rows)
                                        .mapToObj(samples::input)
                                        .toList(),
                                first)))
                .toList();
        ScheduleEquation equation = solutions.get(0).equation();
        int shownLoops = Math.min(all.size(), Math.max(1, MOST_MODULATIONS / schedule.period()));
        List<Map<String, Object>> loops = IntStream.range(0, shownLoops)
                .map(i -> (int) ((long) i * all.size() / shownLoops))
                .mapToObj(loop -> Output.record(
                        "delay",
                        all.get(loop).delayNumber(),
                        "from",
                        all.get(loop).from(),
                        "to",
                        all.get(loop).to(),
                        "values",
                        Page.rounded(IntStream.range(0, schedule.period())
                                .mapToDouble(slot -> equation.modulation(loop, slot)))))
                .toList();
        visited = solutions.stream()
                .flatMapToDouble(solution -> IntStream.range(0, Math.min(MOST_POINTS, equation.slots()))
                        .mapToDouble(i -> solution.activation(
                                0, (int) ((long) i * equation.slots() / Math.min(MOST_POINTS, equation.slots())), 1)))
                .toArray();
        return Output.record(
                "epoch",
                epoch,
                "loopCount",
                all.size(),
                "loops",
                loops,
                "traces",
                solutions.stream()
                        .map(solution -> IntStream.range(
                                        0,
                                        Math.min(
                                                MOST_NEURONS, schedule.neurons().size()))
                                .mapToObj(neuron -> trace(solution, neuron))
                                .toList())
                        .toList());
    }

    private Map<String, Object> trace(ScheduleSolution solution, int neuron) {
        ScheduleEquation equation = solution.equation();
        int slots = shownPeriods * schedule.period();
        int first = equation.slots() - slots;
        int points = Math.min(MOST_POINTS, 6 * slots);
        double[] times = IntStream.rangeClosed(0, points)
                .mapToDouble(k -> first + (double) k * slots / points)
                .toArray();
        return Output.record(
                "x", Page.rounded(Arrays.stream(times).map(time -> solution.xAt(neuron, time))),
                "a",
                        Page.rounded(Arrays.stream(times).map(time -> {
                            int slot = Math.max(first, (int) Math.ceil(time - 1e-9) - 1);
                            return solution.activation(neuron, slot, time - slot);
                        })),
                "drive",
                        Page.rounded(IntStream.range(first, first + slots)
                                .mapToDouble(slot -> equation.drive(neuron, slot))),
                "bias",
                        Page.rounded(IntStream.range(0, schedule.period())
                                .mapToDouble(slot -> equation.bias(neuron, slot))));
    }
}
