package org.fitdnn.training.internal.fit;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.setup.Feedback;
import org.fitdnn.training.internal.setup.LabChoice;
import org.fitdnn.training.internal.setup.Plan;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares variants of a lab by short trainings, each scored on validation data and on random devices. A gradient could not do
 * that: weights adapt to any one setting of a knob, and the better setting may lie on another flank.
 */
public final class LabTrials {
    private static final Logger LOG = LoggerFactory.getLogger(LabTrials.class);
    private static final int SAMPLES = 2_000;
    private static final int STEPS = 6;
    private static final int CELLS = 6;

    /** Above this NMSE, negative feedback is held against positive. */
    private static final double POOR = 0.1;

    /** The other sign must leave less than this share of the error to be worth rebuilding for. */
    private static final double CLEARLY_BETTER = 0.6;

    private final Catalog catalog;
    private final Settings user;
    private final Function<Settings, Plan> planner;

    public LabTrials(Catalog catalog, Settings user, Function<Settings, Plan> planner) {
        this.catalog = catalog;
        this.user = user;
        this.planner = planner;
    }

    /** The plan, with each knob of its lab turned. A model to start from, or the record of a run, has them where they belong. */
    public Plan planWithKnobsTurned() {
        Plan asGiven = planner.apply(user);
        if (!isFreshLab()) {
            return asGiven;
        }
        Lab lab = LabChoice.read(catalog, asGiven.get(Options.LAB));
        for (Lab.Knob knob : lab.knobs()) {
            lab = turned(lab, knob, asGiven);
        }
        return lab.knobs().isEmpty() ? asGiven : planner.apply(user.with(Options.LAB, lab.toToml()));
    }

    private boolean isFreshLab() {
        return LabChoice.hasLab(user) && user.get(Options.INIT).isEmpty() && !user.isGiven(Options.NEURON);
    }

    /** The stated value and the middles of some cells are tried, and then half a cell to either side of the best. */
    private Lab turned(Lab lab, Lab.Knob knob, Plan plan) {
        String key = "parameters." + knob.parameter();
        Figure stated = lab.figure(key).orElseThrow();
        Function<Double, Lab> at = value -> lab.with(Map.of(key, new Figure(value, stated.error(), stated.drift())));
        double cell = (knob.max() - knob.min()) / CELLS;
        Map<Double, Double> errors = new TreeMap<>();
        Function<DoubleStream, Double> bestOf = values -> {
            values.filter(value -> value >= knob.min() && value <= knob.max())
                    .forEach(value -> errors.computeIfAbsent(value, any -> {
                        double error = error(at.apply(value), plan);
                        LOG.info(String.format(
                                Locale.ROOT,
                                "A short training with %s = %.4g leaves an error of %.4g",
                                knob.parameter(),
                                value,
                                error));
                        return error;
                    }));
            return errors.entrySet().stream()
                    .min(Comparator.comparingDouble(Map.Entry::getValue))
                    .orElseThrow()
                    .getKey();
        };
        double rough = bestOf.apply(DoubleStream.concat(
                DoubleStream.of(stated.value()),
                IntStream.range(0, CELLS).mapToDouble(i -> knob.min() + (i + 0.5) * cell)));
        double best = bestOf.apply(DoubleStream.of(rough - cell / 2, rough + cell / 2));
        LOG.info(String.format(Locale.ROOT, "Turn the knob %s to %.4g", knob.parameter(), best));
        return at.apply(best);
    }

    /** The NMSE, the mean squared error or the share of wrong classes; infinite where the lab cannot be trained for. */
    private double error(Lab lab, Plan full) {
        boolean onlySteps = full.get(Options.EPOCHS) == 0 && full.get(Options.POLISH) > 0;
        Settings brief = user.with(Options.LAB, lab.toToml())
                .with(Options.SCORE_TEST, false)
                .with(
                        Options.SAMPLES,
                        full.get(Options.SAMPLES) > 0 ? Math.min(SAMPLES, full.get(Options.SAMPLES)) : SAMPLES)
                .with(Options.POLISH, Math.min(STEPS, full.get(Options.POLISH)));
        brief = onlySteps ? brief : brief.with(Options.EPOCHS, (full.get(Options.EPOCHS) + 9) / 10);
        brief = full.split().validation().isPresent() ? brief : brief.with(Options.VALIDATION, 0.2);
        try {
            Plan plan = planner.apply(brief);
            try (Trainer trainer = new Trainer(plan, Progress.NONE);
                    ThreadTeam team = new ThreadTeam(plan.get(Options.THREADS))) {
                Model model =
                        trainer.run(trainer.firstState(), Trainer.Keeper.NONE).model();
                Score score = new Scorer(
                                model.withSolver(plan.trainingSolver()),
                                new Workloads(model.scheduled().neurons()),
                                team)
                        .score(plan.split().validation().orElseThrow());
                return score.isClassification()
                        ? 1 - score.value()
                        : score.nmse().orElse(score.value());
            }
        } catch (BadInputException | NumericalException e) {
            LOG.info("A short training failed: {}", e.getMessage());
            return Double.POSITIVE_INFINITY;
        }
    }

    /** After a poor run with negative feedback: what to turn, if short trainings show that the sign is to blame. */
    public Optional<String> adviceOnSign(Plan plan, Run run) {
        boolean poor = run.test()
                .or(run::validation)
                .filter(score -> score.nmse().orElse(0) > POOR)
                .isPresent();
        if (!poor || !isFreshLab()) {
            return Optional.empty();
        }
        Lab lab = LabChoice.read(catalog, plan.get(Options.LAB));
        Feedback feedback = new Feedback(lab, LabChoice.pointOf(run.model()));
        Map<String, Figure> inverted = new HashMap<>();
        for (int loop = 0; loop < lab.loops().size(); loop++) {
            Figure gain = lab.loops().get(loop).gain();
            if (feedback.of(loop) < 0) {
                inverted.put("loops." + (loop + 1) + ".gain", new Figure(-gain.value(), gain.error()));
            }
        }
        if (inverted.size() < lab.loops().size()) {
            return Optional.empty();
        }
        LOG.info("The score is poor and the loops' feedback is negative, so both signs are tried");
        double own = error(lab, plan);
        double other = error(lab.with(inverted), plan);
        if (other >= CLEARLY_BETTER * own) {
            LOG.info("The other sign would not do clearly better");
        }
        return Optional.of(String.format(
                        Locale.ROOT,
                        "The loops' feedback is negative. In a short training that leaves an NMSE of %.3g, and positive feedback %.3g. %s",
                        own,
                        other,
                        feedback.howToInvert()))
                .filter(text -> other < CLEARLY_BETTER * own);
    }
}
