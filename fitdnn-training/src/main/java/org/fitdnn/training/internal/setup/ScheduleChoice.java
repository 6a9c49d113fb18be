package org.fitdnn.training.internal.setup;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.network.InputMap;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Layout;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the schedule of a run: from its settings, or from one that it is given. */
final class ScheduleChoice {
    private static final Logger LOG = LoggerFactory.getLogger(ScheduleChoice.class);

    private final Settings settings;
    private final Layout layout;
    private final Optional<DelayStrategy> strategy;

    ScheduleChoice(PluginResolver plugins, Settings settings, boolean series) {

        this.settings = settings;
        layout = new Layout(
                settings.layerSizes(),
                series
                        ? Layout.Links.RECURRENT
                        : Layout.Links.valueOf(settings.get(Options.LINKS).toUpperCase(Locale.ROOT)),
                settings.get(Options.NEURONS));
        strategy = realDelays().isEmpty() ? Optional.of(plugins.delays(settings)) : Optional.empty();
        if (learnsDelays() && layout.neurons() > 1) {
            throw new BadInputException("learned delays are for one neuron; leave out --neurons");
        }
    }

    boolean learnsDelays() {
        return strategy.filter(DelayStrategy::choosesCandidates).isPresent();
    }

    /** A list with a fraction in it, or a lab's, which no strategy can give. */
    private List<Double> realDelays() {
        String spec = settings.get(Options.DELAYS).replaceFirst("^\\s*list:(values=)?", "");
        if (!spec.matches("\\s*[-+\\d][-+\\d.,;eE\\s]*")) {
            return List.of();
        }
        List<Double> delays = Stream.of(spec.strip().split("[\\s,;]+"))
                .map(Parameter.real("a delay", 0, "")::parse)
                .toList();
        return delays.stream().allMatch(delay -> delay == Math.rint(delay)) && !LabChoice.hasLab(settings)
                ? List.of()
                : delays;
    }

    /** The delays into each neuron: ascending, or as a lab lists its loops. */
    List<Double> delays() {
        if (LabChoice.hasLab(settings)) {
            return realDelays();
        }
        int fold = Math.max(0, settings.get(Options.FOLD) - 1);
        int loops = settings.get(Options.LOOPS);
        RandomStream random =
                new RandomStream(RandomStream.key(RandomStream.key(settings.get(Options.SEED), "delays"), fold));
        List<? extends Number> chosen = strategy.<List<? extends Number>>map(rule -> {
                    if (layout.links() == Layout.Links.RECURRENT) {
                        return rule.chooseRecurrent(layout.period(), loops, fold, random);
                    }
                    return isPaper()
                            ? rule.choose(layout.slots(0), loops, fold, random)
                            : rule.chooseUpTo(layout.longestDelay(), loops, fold, random);
                })
                .orElseGet(this::realDelays);
        return chosen.stream().map(Number::doubleValue).sorted().toList();
    }

    private boolean isPaper() {
        return layout.neurons() == 1
                && layout.links() == Layout.Links.PREVIOUS
                && layout.sizes().stream().distinct().count() == 1;
    }

    Schedule fresh(Schema schema, List<Double> delays) {
        int inputs = inputs(settings, schema);
        Schedule.Relaxation neuron = new Schedule.Relaxation(settings.get(Options.ALPHA), settings.get(Options.X0));
        if (isPaper() && strategy.isPresent()) {
            List<Integer> whole = delays.stream().map(Double::intValue).toList();
            return build(
                    Schedule.paper(inputs, layout.slots(0), layout.sizes().size(), schema.outputs(), whole, neuron),
                    schema);
        }
        int longest = layout.links() == Layout.Links.PREVIOUS ? layout.longestDelay() : layout.period();
        // A lab's fibres are there, whether or not the network can use them.
        for (int d = 0; d < delays.size() && !LabChoice.hasLab(settings); d++) {
            if (d > 0 && delays.get(d).equals(delays.get(d - 1))) {
                throw new BadInputException("delays must differ, but " + delays.get(d) + " comes twice");
            }
            if (layout.links() != Layout.Links.RECURRENT && delays.get(d) > longest) {
                throw new BadInputException("delay " + delays.get(d).intValue() + " lies outside 1 to " + longest
                        + ", the longest that --links " + settings.get(Options.LINKS) + " allows for these layers");
            }
        }
        Schedule schedule = build(layout.wire(inputs, schema.outputs(), delays, neuron), schema);
        Reach.require(schedule);
        long shut =
                schedule.loops().stream().filter(loop -> loop.open().isEmpty()).count();
        if (shut > 0 && layout.sizes().size() > 1) {
            LOG.warn(
                    "{} of the {} loops are open in no slot, since their delays join no two nodes",
                    shut,
                    schedule.loops().size());
        }
        return schedule;
    }

    /** Whichever settings lead to the paper's wiring give the paper's case. */
    private Schedule build(ScheduleBuilder wired, Schema schema) {
        return wired.theta(settings.get(Options.THETA))
                .inputMap(InputMap.named(settings.get(Options.INPUT_MAP)))
                .outputMap(outputMap(schema))
                .firstLayerBiases(false)
                .build();
    }

    /** The inputs of one period. */
    static int inputs(Settings settings, Schema schema) {
        if (settings.get(Options.SCAN).equals("none")) {
            return schema.features();
        }
        ImageShape image = schema.image();
        if (image == null) {
            throw new BadInputException("--scan rows is for pictures, and this data has none");
        }
        return schema.features() / image.height();
    }

    private static OutputMap outputMap(Schema schema) {
        return switch (schema.goal()) {
            case CLASSIFICATION -> OutputMap.SOFTMAX;
            case RECONSTRUCTION -> OutputMap.CLIP;
            case REGRESSION, NONE -> OutputMap.LINEAR;
        };
    }

    /** A given schedule, with the constants that the settings change from those that {@link ScheduleSettings describe} it. */
    static Schedule adjusted(Schedule given, Settings settings, Schema schema) {
        if (given.inputs() != inputs(settings, schema)
                || given.outputs() != schema.outputs()
                || (given.outputMap() == OutputMap.SOFTMAX) != (schema.goal() == Goal.CLASSIFICATION)) {
            throw new BadInputException("the model of --init, or the schedule, does not fit the data: it has "
                    + given.inputs() + " inputs and " + given.outputs() + " "
                    + given.outputMap().label() + " outputs, and the data has " + inputs(settings, schema) + " and "
                    + schema.outputs() + " for " + schema.goal().label());
        }
        Schedule.Relaxation first = given.neurons().get(0);
        double alpha = settings.get(Options.ALPHA);
        double x0 = settings.get(Options.X0);
        Schedule changed = given.toBuilder()
                .theta(settings.get(Options.THETA))
                .inputMap(InputMap.named(settings.get(Options.INPUT_MAP)))
                .neurons(given.neurons().stream()
                        .map(own -> new Schedule.Relaxation(
                                alpha == first.alpha() ? own.alpha() : alpha, x0 == first.x0() ? own.x0() : x0))
                        .toList())
                .build();
        if (!changed.isPaper()) {
            Reach.require(changed);
        }
        return changed;
    }
}
