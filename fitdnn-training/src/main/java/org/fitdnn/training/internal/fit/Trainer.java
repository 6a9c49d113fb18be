package org.fitdnn.training.internal.fit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.network.Weights;
import org.fitdnn.api.solver.Propagator;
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
import org.fitdnn.training.internal.engine.Pass;
import org.fitdnn.training.internal.engine.SampleDescent;
import org.fitdnn.training.internal.engine.ScaledDataset;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.Team;
import org.fitdnn.training.internal.engine.Workloads;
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
    private final Team team;
    private final Workloads workloads;
    private final Dataset train;
    private final Conditioning conditioning;
    private final String validationKey;

    public Trainer(Plan plan, Progress progress) {
        this.plan = plan;
        this.progress = progress;
        if (plan.get(Options.POLISH) > 0) {
            Polish.requireFeasible(plan);
        }
        workloads = new Workloads(plan.start().network().neuron());
        train = ScaledDataset.of(plan.split().train(), plan.start());
        Conditioning centring = plan.get(Options.CENTRE) ? Conditioning.NONE.centredOn(train) : Conditioning.NONE;
        conditioning = plan.get(Options.WHITEN)
                ? centring.whitenedFor(plan.start().network().architecture(), plan.get(Options.WHITEN_GAIN))
                : centring;
        validationKey = Score.key("validation", train.schema());
        team = new Team(plan.get(Options.THREADS));
    }

    /** Random weights are drawn in the conditioned variables; a given model has to be taken there. */
    public State firstState() {
        Network network = plan.start().network();
        Weights weights = plan.get(Options.INIT).isEmpty()
                ? network.weights()
                : conditioning.unfold(network.weights().copy());
        return new State(
                FloatWeights.of(network.architecture(), weights),
                Stream.generate(() -> new FloatWeights(network.architecture()))
                        .limit(plan.optimizer().stateSize())
                        .toList(),
                List.of(),
                Optional.empty());
    }

    public Run run(State from, Keeper keeper) {
        progress.started(plan.settings(), plan.split());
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
        Model model = model(state.best().map(State.Best::weights).orElse(state.weights()));
        if (plan.get(Options.RIDGE) > 0) {
            model = Ridge.refit(model, scorer(model).readouts(plan.split().train()), train, plan.get(Options.RIDGE));
        }
        if (plan.get(Options.POLISH) > 0) {
            model = new Polish(plan, train, workloads, progress).improve(model, team);
        }
        Scorer scorer = scorer(model);
        return new Run(model, state.epochs(), plan.split().validation().map(scorer::score), test().map(scorer::score));
    }

    private State epoch(State before) {
        long started = System.nanoTime();
        int epoch = before.epochs().size();
        FloatWeights weights = before.weights();
        LoopFade fade = hasSpareLoops(weights)
                ? new LoopFade(
                        weights,
                        plan.settings(),
                        plan.start().network().architecture().loops(),
                        epoch)
                : null;
        EpochSteering steering = new EpochSteering(plan, progress, weights, fade, epoch);
        descent(before)
                .run(
                        new Feed(
                                train,
                                plan.augmentations(),
                                conditioning,
                                plan.get(Options.DROPOUT),
                                plan.get(Options.SEED),
                                epoch),
                        steering);
        State state = fade == null ? before : before.withLoops(fade.kept());
        Model model = model(state.weights());
        if (model.network().weights().matrices().stream().anyMatch(MatrixFeatures_DDRM::hasUncountable)) {
            throw new NumericalException("a weight turned NaN or infinite");
        }

        long trained = System.nanoTime();
        Scorer scorer = scorer(model);
        Map<String, Double> scores = new HashMap<>();
        if (plan.get(Options.SCORE_TRAIN)) {
            scores.put(
                    Score.key("train", train.schema()),
                    scorer.score(plan.split().train()).value());
        }
        plan.split()
                .validation()
                .ifPresent(part -> scores.put(validationKey, scorer.score(part).value()));
        test().ifPresent(part ->
                scores.put(Score.key("test", train.schema()), scorer.score(part).value()));
        Epoch record = new Epoch(
                epoch + 1, steering.meanLoss(), scores, (trained - started) / 1e9, (System.nanoTime() - trained) / 1e9);
        return state.after(
                record,
                isNewBest(state, record)
                        ? Optional.of(new State.Best(epoch + 1, state.weights().copy()))
                        : state.best());
    }

    private Descent descent(State state) {
        FloatWeights weights = state.weights();
        int batchSize = Math.min(plan.get(Options.BATCH_SIZE), train.size());
        int rows = BatchDescent.shardRows(batchSize);
        Propagator propagator = plan.estimator()
                .propagator(plan.trainingSolver(), workloads.of(model(weights).network(), weights, rows, train));
        Pass pass = new Pass(weights, propagator, rows, conditioning, plan.get(Options.DROPOUT));
        return batchSize == 1 && plan.optimizer().isPlainDescent() && plan.get(Options.DECAY) == 0
                ? new SampleDescent(weights, pass, team)
                : new BatchDescent(weights, state.optimizer(), plan.optimizer(), pass, batchSize, team);
    }

    private boolean hasSpareLoops(FloatWeights weights) {
        return weights.shape().loops() > plan.get(Options.LOOPS);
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
        return train.schema().goal() == Goal.CLASSIFICATION ? score : -score;
    }

    private Optional<Dataset> test() {
        return plan.split().test().filter(part -> plan.get(Options.SCORE_TEST));
    }

    private Model model(FloatWeights weights) {
        return plan.start()
                .withNetwork(new Network(
                        weights.shape(), plan.start().network().neuron(), conditioning.fold(weights.toWeights())));
    }

    private Scorer scorer(Model model) {
        return new Scorer(model.withSolver(plan.scoringSolver()), workloads, team);
    }

    @Override
    public void close() {
        team.close();
    }
}
