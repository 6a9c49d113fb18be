package org.fitdnn.training.internal.setup;

import java.util.List;
import java.util.function.Function;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sees to it that a setting takes effect or is refused. */
final class IdleSettings {
    private static final Logger LOG = LoggerFactory.getLogger(IdleSettings.class);

    /** Only the record of a run gives all of these. */
    private static final List<Parameter<?>> RECORDED = List.of(
            Options.SPARSITY,
            Options.RATE_SCALE,
            Options.RESTARTS,
            Options.SCORE_TRAIN,
            Options.LOOP_GAIN,
            Options.BENCH,
            DataOptions.TIMEOUT);

    private final Settings user;
    private final Function<Parameter<?>, Settings> unasked;

    /** {@code unasked} gives the settings as they would be if the user had left an option out. */
    IdleSettings(Settings user, Function<Parameter<?>, Settings> unasked) {
        this.user = user;
        this.unasked = unasked;
    }

    /** Whether these are the settings that a run stored. */
    static boolean isRecord(Settings settings) {
        return RECORDED.stream().allMatch(settings::isGiven);
    }

    /** Checks the options of a training whose effect depends on other options, or on the data. */
    void check(
            Settings settings,
            Data data,
            boolean series,
            boolean learnsDelays,
            boolean onHardware,
            List<Neuron> neurons) {
        boolean continued = !settings.get(Options.INIT).isEmpty();
        boolean restarts = settings.get(Options.POLISH) > 0 && settings.get(Options.RESTARTS) > 0;
        refuseIf(
                !settings.get(Options.SCHEDULE).equals("inverse"),
                "it belongs to --schedule inverse",
                Options.RATE_SCALE);
        refuseIf(!learnsDelays, "it belongs to --delays learned", Options.SPARSITY);
        refuseIf(settings.get(Options.POLISH) == 0, "restarts are polished, so add --polish", Options.RESTARTS);
        refuseIf(series, "a series is polished from one start; try other seeds", Options.RESTARTS);
        refuseIf(
                !series || data.train().schema().goal() != Goal.REGRESSION,
                "it is for a series of numbers",
                Options.REFIT);
        refuseIf(settings.get(Options.RIDGE) > 0, "--ridge sets the penalty", Options.REFIT);
        refuseIf(!onHardware, "no impairment is active; name a profile with --hardware", Options.DEVICE);
        String goal = data.train().schema().goal().label();
        refuseIf(!settings.get(DataOptions.GOAL).equals(goal), "the goal of this data is " + goal, DataOptions.GOAL);
        refuseIf(data.test().isPresent(), "the data has a test part of its own", Options.TEST_SHARE);
        refuseIf(settings.get(Options.FOLDS) > 0, "--folds makes the split", Options.TEST_SHARE, Options.VALIDATION);
        refuseIf(continued && !restarts, "the first weights come from --init", Options.INPUT_GAIN, Options.LOOP_GAIN);

        refuseIf(
                neurons.stream().allMatch(GeneralNeuron.class::isInstance),
                "this neuron has an initial state of its own",
                Options.X0);
        refuseIf(
                !series,
                "the data is no series; add --series or --scan rows",
                Options.WASHOUT,
                Options.WINDOW,
                Options.POOL);
        refuseIf(series, "in a series every loop is open in every slot", Options.LINKS);
        refuseIf(!settings.get(Options.WHITEN), "it belongs to --whiten", Options.WHITEN_GAIN);
        refuseIf(
                !Catalog.nameIn(settings.get(Options.SOLVER)).equals("map")
                        && settings.get(Options.BASELINE).equals("map"),
                "the map baseline is --solver map, and another solver is asked for",
                Options.BASELINE);
    }

    /** Refuses these options if they are idle, unless they only repeat what would hold anyway. */
    void refuseIf(boolean idle, String reason, Parameter<?>... options) {
        for (Parameter<?> option : options) {
            if (idle
                    && user.isGiven(option)
                    && !user.get(option).equals(option.defaultValue())
                    && !user.get(option).equals(unasked.apply(option).get(option))) {
                refuse(option, reason);
            }
        }
    }

    /** The record of an earlier run has to repeat that run, whatever it holds. So it only gets a warning. */
    void refuse(Parameter<?> option, String reason) {
        IdleSettingException refusal = new IdleSettingException(option, reason);
        if (!isRecord(user)) {
            throw refusal;
        }
        LOG.warn("{}", refusal.getMessage());
    }
}
