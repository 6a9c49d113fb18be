package org.fitdnn.training.internal.setup;

import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** The settings that say what a schedule is, as far as settings can. */
public final class ScheduleSettings {
    private ScheduleSettings() {}

    /** Sizes that the stored settings give are kept if they fit, since neurons with uneven shares hide them. */
    public static Settings describe(Schedule schedule, Settings stored) {
        int neurons = schedule.neurons().size();
        List<Integer> slots = schedule.layers().stream().map(Span::length).toList();
        boolean fit = stored.isGiven(Options.NODES)
                && stored.layerSizes().stream()
                        .map(size -> (size + neurons - 1) / neurons)
                        .toList()
                        .equals(slots);
        return withSizes(
                        stored,
                        fit
                                ? stored.layerSizes()
                                : slots.stream().map(length -> length * neurons).toList())
                .with(Options.NEURONS, neurons)
                .with(Options.THETA, schedule.theta())
                .with(Options.ALPHA, schedule.neurons().get(0).alpha())
                .with(Options.X0, schedule.neurons().get(0).x0())
                .with(Options.INPUT_MAP, schedule.inputMap().label());
    }

    /** Equal layers are written as one size and their number. */
    static Settings withSizes(Settings settings, List<Integer> sizes) {
        return settings.with(Options.LAYERS, sizes.size())
                .with(
                        Options.NODES.name(),
                        sizes.stream().distinct().count() == 1
                                ? sizes.get(0).toString()
                                : sizes.stream().map(String::valueOf).collect(Collectors.joining(",")));
    }

    /** The delays of the loops into the first neuron, ascending. */
    static List<Number> delays(Schedule schedule) {
        return schedule.loops().stream()
                .filter(loop -> loop.to() == 0)
                .sorted(Comparator.comparingDouble(Loop::delay))
                .map(Loop::delayNumber)
                .toList();
    }
}
