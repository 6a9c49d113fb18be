package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.Score;
import org.fitdnn.training.internal.engine.BatchDescent;
import org.fitdnn.training.internal.engine.Conditioning;
import org.fitdnn.training.internal.engine.Descent;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.engine.NetworkPass;
import org.fitdnn.training.internal.engine.Preparation;
import org.fitdnn.training.internal.engine.SampleDescent;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.HoldOut;
import org.fitdnn.training.internal.setup.Plan;

/** Takes a plan through its epochs and final refits. */
public final class Trainer implements AutoCloseable {
    /** Keeps what a training has reached. */
    public interface Keeper {
        Keeper NONE = (state, model) -> {};

        /** Called before the first epoch and after each. The state is a copy. */
        void keep(State state, Model model);
    }

    private final Plan plan;
    private final Progress progress;
    private final ThreadTeam team;
    private final Workloads workloads;
    private final Schedule schedule;
    private final Episodes train;
    private final Conditioning conditioning;
    private final String validationKey;

    public Trainer(Plan plan, Progress progress) {
        this.plan = plan;
        this.progress = progress;
        schedule = plan.start().schedule();
        workloads = new Workloads(plan.start().scheduled().neurons());
        train = Feed.episodesOf(plan.split().train(), plan.start());
        boolean polishes = plan.get(Options.POLISH) > 0;
        if (polishes && !train.carries()) {
            Polish.requireFeasible(plan);
        }
        if (polishes && train.carries() && !HoldOut.isPossible(train)) {
            throw new BadInputException("the series is too short to hold steps out for --polish; use --polish 0");
        }
        Conditioning centring = plan.get(Options.CENTRE)
                ? Conditioning.NONE.centredOn(train.data(), schedule.inputs())
                : Conditioning.NONE;
        conditioning =
                plan.get(Options.WHITEN) ? centring.whitenedFor(schedule, plan.get(Options.WHITEN_GAIN)) : centring;
        validationKey = Score.key("validation", train.data().schema());
        team = new ThreadTeam(plan.get(Options.THREADS));
    }

    /** Random weights are drawn in the conditioned variables; a given model has to be taken there. */
    public State firstState() {
        Parameters start = plan.start().scheduled().parameters();
        FloatWeights weights =
                FloatWeights.of(schedule, plan.get(Options.INIT).isEmpty() ? start : conditioning.unfold(start.copy()));
        SignalLimits limits = plan.trainingSolver().limits();
        // Under max-gain alone, the device clips the start and the first update follows; stored runs repeat only that
        // way.
        if (plan.get(Options.EPOCHS) == 0 || !limits.equals(SignalLimits.ofGain(limits.mostGain()))) {
            EpochSteering.keepWithinLimits(weights, limits);
        }
        return new State(
                weights,
                Stream.generate(() -> new FloatWeights(schedule))
                        .limit(plan.optimizer().stateSize())
                        .toList(),
                List.of(),
                Optional.empty());
    }

    public Run run(State from, Keeper keeper) {
        progress.started(plan.settings(), plan.split());
        if (!plan.get(Options.BENCH).isEmpty()) {
            progress.willPlay(BenchCalls.of(plan, train, from.epochs().size()));
        }
        State state = GaussNewton.hasBegun(from) ? from : epochs(from, keeper);
        Model model;
        if (plan.get(Options.POLISH) > 0 && train.carries()) {
            SeriesFit fit = new SeriesFit(plan, train, workloads, team);
            state = GaussNewton.hasBegun(state) ? state : GaussNewton.begin(state, model(state.kept()));
            state = new GaussNewton(plan, progress, fit).run(state, keeper, stepped -> scores(stepped, Trainer::start));
            model = fit.refitted(plan.with(state.kept().schedule(), state.kept().toParameters()), false);
        } else {
            model = refitted(model(state.kept()));
            model = plan.get(Options.POLISH) > 0 ? new Polish(plan, workloads, progress).improve(model, team) : model;
        }
        Scorer scorer = scorer(model, plan.scoringSolver());
        return new Run(model, state.epochs(), plan.split().validation().map(scorer::score), test().map(scorer::score));
    }

    private State epochs(State from, Keeper keeper) {
        State state = from;
        keeper.keep(state.copy(), model(state.weights()));
        while (state.epochs().size() < plan.get(Options.EPOCHS) && !outOfPatience(state)) {
            try {
                state = epoch(state);
            } catch (NumericalException e) {
                throw new NumericalException("training diverged in epoch "
                        + (state.epochs().size() + 1) + ": " + e.getMessage() + ".\nTry a learning rate below --rate "
                        + plan.get(Options.RATE) + ", or a bounded neuron, or --standardise for raw data");
            }
            keeper.keep(state.copy(), model(state.weights()));
            progress.finished(state.epochs().get(state.epochs().size() - 1));
        }
        return state;
    }

    private Model refitted(Model model) {
        if (plan.get(Options.RIDGE) > 0) {
            Model first = ridge(model, Workloads.withoutReadout(model));
            // A reservoir's read-out is large, and would fit the errors of a resolution that was chosen without it.
            return train.isSeries() && plan.get(Options.EPOCHS) == 0 ? ridge(first, first) : first;
        }
        return plan.get(Options.REFIT) && HoldOut.isPossible(train)
                ? new SeriesFit(plan, train, workloads, team).refitted(model, true)
                : model;
    }

    private Model ridge(Model model, Model resolved) {
        return Ridge.refit(
                model,
                scorer(resolved, plan.trainingSolver()),
                plan.split().train(),
                plan.augmentations(),
                plan.get(Options.RIDGE));
    }

    private State epoch(State before) {
        long started = System.nanoTime();
        int epoch = before.epochs().size();
        FloatWeights weights = before.weights();
        LoopFade fade = hasSpareLoops(weights)
                ? new LoopFade(weights, plan.settings(), schedule.loops().size(), epoch)
                : null;
        Feed feed = Feed.ofEpoch(
                train,
                plan.settings(),
                new Preparation(plan.augmentations(), conditioning, plan.get(Options.DROPOUT)),
                epoch);
        EpochSteering steering = new EpochSteering(plan, progress, weights, fade, epoch, feed.size());
        descent(before, feed).run(feed, steering);
        State state = fade == null ? before : before.withLoops(fade.kept());
        Model model = model(state.weights());
        if (model.scheduled().parameters().blocks().stream().anyMatch(MatrixFeatures_DDRM::hasUncountable)) {
            throw new NumericalException("a weight turned NaN or infinite");
        }
        long trained = System.nanoTime();
        Epoch record = new Epoch(
                epoch + 1,
                steering.meanLoss(),
                scores(model, part -> part),
                (trained - started) / 1e9,
                (System.nanoTime() - trained) / 1e9);
        return state.after(
                record,
                isNewBest(state, record)
                        ? Optional.of(new State.Best(epoch + 1, state.weights().copy()))
                        : state.best());
    }

    /** A step of Gauss-Newton takes no longer on a long series, so its scores must not. */
    private static Dataset start(Dataset part) {
        int[] starts = part.sequenceStarts();
        int end = starts.length == 1
                ? SeriesFit.MOST_STEPS
                : Arrays.stream(starts)
                        .filter(row -> row >= SeriesFit.MOST_STEPS)
                        .findFirst()
                        .orElse(part.size());
        return end < part.size() ? part.steps(IntStream.range(0, end)) : part;
    }

    private Map<String, Double> scores(Model model, UnaryOperator<Dataset> some) {
        Scorer scorer = scorer(model, plan.scoringSolver());
        Map<String, Double> scores = new HashMap<>();
        if (plan.get(Options.SCORE_TRAIN)) {
            scores.putAll(scorer.score(some.apply(plan.split().train())).asMap("train"));
        }
        // Choosing the best epoch is fitting too, so it must not see the device that is scored.
        plan.split()
                .validation()
                .map(some)
                .ifPresent(part ->
                        scores.putAll((plan.get(Options.PATIENCE) > 0 ? scorer(model, plan.trainingSolver()) : scorer)
                                .score(part)
                                .asMap("validation")));
        test().map(some).ifPresent(part -> scores.putAll(scorer.score(part).asMap("test")));
        return scores;
    }

    private Descent descent(State state, Feed feed) {
        FloatWeights weights = state.weights();
        int batchSize = Math.min(plan.get(Options.BATCH_SIZE), feed.size());
        int streams = BatchDescent.shardStreams(schedule, batchSize);
        int window = Math.min(plan.get(Options.WINDOW), feed.longest(0, feed.size()));
        Propagator propagator = plan.estimator()
                .batches(
                        plan.trainingSolver(),
                        workloads.of(
                                model(weights),
                                weights,
                                streams,
                                window,
                                plan.split().train()));
        NetworkPass pass =
                new NetworkPass(weights, propagator, streams, window, conditioning, plan.get(Options.DROPOUT));
        boolean plain =
                plan.optimizer().isPlainDescent() && plan.get(Options.DECAY) == 0 && plan.get(Options.CLIP) == 0;
        return batchSize == 1 && plain && !schedule.carry()
                ? new SampleDescent(weights, pass, team)
                : new BatchDescent(
                        weights, state.optimizer(), plan.optimizer(), pass, batchSize, plan.get(Options.CLIP), team);
    }

    private boolean hasSpareLoops(FloatWeights weights) {
        return plan.learnsDelays() && weights.schedule().loops().size() > plan.get(Options.LOOPS);
    }

    /** Only a network with its final loops can be the best, and the first such is the best so far. */
    private boolean isNewBest(State state, Epoch latest) {
        if (plan.get(Options.PATIENCE) == 0 || hasSpareLoops(state.weights())) {
            return false;
        }
        return state.best()
                .map(best -> merit(latest) > merit(state.epochs().get(best.epoch() - 1)))
                .orElse(true);
    }

    private boolean outOfPatience(State state) {
        return state.best()
                .filter(best -> state.epochs().size() - best.epoch() >= plan.get(Options.PATIENCE))
                .isPresent();
    }

    private double merit(Epoch epoch) {
        double score = Objects.requireNonNull(epoch.scores().get(validationKey));
        return train.data().schema().goal() == Goal.CLASSIFICATION ? score : -score;
    }

    private Optional<Dataset> test() {
        return plan.split().test().filter(part -> plan.get(Options.SCORE_TEST));
    }

    private Model model(FloatWeights weights) {
        return plan.with(weights.schedule(), conditioning.fold(weights.toParameters()));
    }

    private Scorer scorer(Model model, Solver solver) {
        return new Scorer(model.withSolver(solver), workloads, team);
    }

    @Override
    public void close() {
        team.close();
    }
}
