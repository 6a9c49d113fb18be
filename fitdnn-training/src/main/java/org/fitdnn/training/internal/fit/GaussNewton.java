package org.fitdnn.training.internal.fit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.engine.InnerWeights;
import org.fitdnn.training.internal.engine.Readouts;
import org.fitdnn.training.internal.setup.Plan;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Trains a series by {@link LeastSquares} on its {@link ProjectedError}. The read-out's penalty, and the step to keep, are chosen on
 * held-out steps.
 *
 * <p>Each step cuts the series anew, and under hardware meets new devices and noise. Within a step all that stays the same. A step is
 * recorded as an {@link Epoch}, which holds all that the next one needs, so a checkpoint needs nothing more.
 */
final class GaussNewton {
    private static final Logger LOG = LoggerFactory.getLogger(GaussNewton.class);

    private static final String HELD_OUT = "heldOutLoss";
    private static final String PENALTY = "penalty";
    private static final String DAMPING = "damping";

    /** It gives up after so many steps that do no better on the held-out ones. */
    private static final int PATIENCE = 10;

    /** How far a weight may be expected to move from its start. This pull matters where the data is short or noisy. */
    private static final double LEASH = 1;

    /** The same for the read-out. With a smaller penalty it would grow large, and leave a valley too narrow to follow. */
    private static final double READOUT_LEASH = 0.3;

    /** These are multiples of the sum of squares. Beyond the most, a step is too short to be worth trying. */
    private static final double FIRST_DAMPING = 1e-2;

    private static final double LEAST_DAMPING = 1e-8;
    private static final double MOST_DAMPING = 1e3;

    /** Far from the goal a sample of the series shows the way as well as all of it. The sample doubles in so many steps. */
    private static final double FIRST_STEPS_PER_WEIGHT = 7;

    private static final double DOUBLING = 10;

    private final Plan plan;
    private final Progress progress;
    private final SeriesFit fit;

    GaussNewton(Plan plan, Progress progress, SeriesFit fit) {
        this.plan = plan;
        this.progress = progress;
        this.fit = fit;
    }

    static boolean hasBegun(State state) {
        return !steps(state).isEmpty();
    }

    /** The state before the first step. The model that the epochs have left is the one to beat. */
    static State begin(State state, Model start) {
        FloatWeights weights =
                FloatWeights.of(start.schedule(), start.scheduled().parameters());
        return new State(
                weights,
                state.optimizer(),
                state.epochs(),
                Optional.of(new State.Best(state.epochs().size(), weights)));
    }

    private static List<Epoch> steps(State state) {
        return state.epochs().stream()
                .filter(epoch -> epoch.scores().containsKey(DAMPING))
                .toList();
    }

    private static double value(Epoch step, String key) {
        return Objects.requireNonNull(step.scores().get(key));
    }

    /** Takes the steps that are left. The best of the state that it ends with is the one to keep. */
    State run(State from, Trainer.Keeper keeper, Function<Model, Map<String, Double>> scorer) {
        State state = from;
        State.Best best = state.best().orElseThrow();
        int kept = best.epoch();
        double least = steps(state).stream()
                .filter(step -> step.epoch() == kept)
                .mapToDouble(step -> value(step, HELD_OUT))
                .findAny()
                .orElseGet(() -> fit.chosen(model(from.kept())).heldOutLoss());
        for (int step = steps(state).size();
                step < plan.get(Options.POLISH) && state.epochs().size() - best.epoch() < PATIENCE;
                step++) {
            progress.advanced(step, plan.get(Options.POLISH));
            long started = System.nanoTime();
            Step taken;
            long trained;
            Map<String, Double> scores;
            try {
                taken = step(model(state.weights()), steps(state));
                trained = System.nanoTime();
                scores = new HashMap<>(scorer.apply(taken.model));
            } catch (NumericalException e) {
                if (step == 0) {
                    throw e;
                }
                LOG.warn("Gauss-Newton ends with the best of its {} steps, since {}", step, e.getMessage());
                break;
            }
            scores.putAll(Map.of(
                    HELD_OUT, taken.readout.heldOutLoss(), PENALTY, taken.readout.penalty(), DAMPING, taken.damping));
            Epoch record = new Epoch(
                    state.epochs().size() + 1,
                    taken.loss,
                    scores,
                    (trained - started) / 1e9,
                    (System.nanoTime() - trained) / 1e9);
            FloatWeights weights = FloatWeights.of(
                    taken.model.schedule(), taken.model.scheduled().parameters());
            if (fit.isBetter(taken.readout.heldOutLoss(), least)) {
                least = taken.readout.heldOutLoss();
                best = new State.Best(record.epoch(), weights);
            }
            state = new State(weights, state.optimizer(), state.epochs(), state.best())
                    .after(record, Optional.of(best));
            keeper.keep(state, taken.model);
            progress.finished(record);
        }
        progress.advanced(plan.get(Options.POLISH), plan.get(Options.POLISH));
        return state;
    }

    private Model model(FloatWeights weights) {
        return plan.with(weights.schedule(), weights.toParameters());
    }

    private record Step(Model model, SeriesFit.Chosen readout, double loss, double damping) {}

    private Step step(Model start, List<Epoch> earlier) {
        SeriesFit.Round round = fit.round(start, earlier.size(), (int) (FIRST_STEPS_PER_WEIGHT
                * (start.schedule().links() + 2 * start.schedule().inputNodes())
                * Math.pow(2, earlier.size() / DOUBLING)));
        Readouts nodes = round.fitted();
        Optional<Epoch> last = earlier.stream().reduce((first, second) -> second);
        double variance = 2
                * last.map(Epoch::trainLoss).orElseGet(() -> round.chosen(nodes).heldOutLoss());
        double penalty = plan.get(Options.RIDGE) > 0
                ? plan.get(Options.RIDGE)
                : Math.max(SeriesFit.LEAST_PENALTY, variance / nodes.size() / (READOUT_LEASH * READOUT_LEASH));
        ProjectedError problem = new ProjectedError(round, nodes, penalty, progress);
        InnerWeights unknowns = round.unknowns;
        double[] at = unknowns.of(start.scheduled().parameters());
        double squares = problem.squares();
        // Learned delays leave fewer loops than the run began with, and the epochs' end is then the only anchor.
        Parameters anchors =
                (plan.learnsDelays() ? start : plan.start()).scheduled().parameters();
        LeastSquares.Fit moved = LeastSquares.ofWeights(
                        problem, unknowns.priors(anchors, LEASH), LEAST_DAMPING * squares, MOST_DAMPING * squares)
                .improve(
                        new LeastSquares.Fit(
                                at,
                                squares,
                                last.map(step -> value(step, DAMPING)).orElse(FIRST_DAMPING * squares),
                                false),
                        1,
                        0);
        Readouts reached = problem.nodesAt(moved.unknowns());
        SeriesFit.Chosen chosen = round.chosen(reached);
        return new Step(
                fit.withReadout(round.at(moved.unknowns()), start.schedule(), chosen),
                chosen,
                reached.squares(chosen.weights()) / reached.size() / 2,
                // A step that found nothing says little about the next, which meets other pieces.
                moved.converged() ? squares : moved.damping());
    }
}
