package org.fitdnn.training.internal.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.engine.InnerWeights;
import org.fitdnn.training.internal.engine.Readouts;
import org.fitdnn.training.internal.engine.Runner;
import org.fitdnn.training.internal.engine.SeriesJacobian;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.HoldOut;
import org.fitdnn.training.internal.pieces.Piece;
import org.fitdnn.training.internal.setup.LabChoice;
import org.fitdnn.training.internal.setup.Plan;

/** Fits the read-out of a series by ridge regression, with the penalty that does best on {@link HoldOut held-out steps}. */
final class SeriesFit {
    /** Below this, float32's rounding of the nodes is the larger penalty. */
    static final double LEAST_PENALTY = 1e-14;

    /** The pieces that run side by side. They meet one device, so where devices are drawn there are half as many. */
    private static final int STREAMS = 16;

    /**
     * A lab's errors are large, and a fit to a few of its benches fails on the next. So a step meets at least so many, with two
     * pieces on each, and the last read-out four times as many.
     */
    private static final int BENCHES = 16;

    /** The least gain on the held-out steps that counts, as a share of their error. */
    private static final double LEAST_GAIN = 0.01;

    /** On noise, the best of many tries gains about so many steps' share by chance. */
    private static final double CHANCE = 6;

    /** More steps than this tell a few hundred weights nothing new, so a longer series is sampled, and memory does not grow. */
    static final int MOST_STEPS = 32_000;

    /** The entries of a Jacobian, or of the nodes. */
    private static final int MOST_VALUES = 20_000_000;

    private final Plan plan;
    private final Workloads workloads;
    private final ThreadTeam team;
    private final Episodes episodes;
    private final HoldOut holdOut;
    private final boolean classes;

    /** The outputs that are fitted. Of two classes, the second's error is only the first's with another sign. */
    private final int outputs;

    /**
     * A read-out.
     *
     * @param weights a row for each output that is fitted
     * @param penalty λ
     * @param heldOutLoss half the mean squared error on the held-out steps
     */
    record Chosen(DMatrixRMaj weights, double penalty, double heldOutLoss, Readouts held) {}

    SeriesFit(Plan plan, Episodes episodes, Workloads workloads, ThreadTeam team) {
        this.plan = plan;
        this.episodes = episodes;
        this.workloads = workloads;
        this.team = team;

        Schedule schedule = plan.start().schedule();
        classes = schedule.outputMap() == OutputMap.SOFTMAX;
        outputs = classes && schedule.outputs() == 2 ? 1 : schedule.outputs();
        int columns = plan.get(Options.POLISH) > 0
                ? new InnerWeights(schedule, plan.trainingSolver().limits()).size() * outputs
                : schedule.readoutNodes();
        holdOut = new HoldOut(episodes, plan.get(Options.WINDOW), Math.min(MOST_STEPS, MOST_VALUES / columns));
    }

    /** Runs on one way of cutting the series, with the resolution that suits a model. Rounds are counted from 0. */
    Round round(Model model, int number, int mostSteps) {
        return new Round(model, number, mostSteps);
    }

    /** The pieces, devices and noise of one round, for weights that may move. */
    final class Round implements ProjectedError.Source {
        private final Model model;
        private final FloatWeights live;
        private final Runner runner;
        private final Feed feed;
        private final int streams;
        final InnerWeights unknowns;

        private Round(Model model, int number, int mostSteps) {
            this.model = model;
            unknowns = new InnerWeights(model.schedule(), plan.trainingSolver().limits());
            live = FloatWeights.of(model.schedule(), model.scheduled().parameters());
            boolean drawsBenches = LabChoice.isUncertain(plan.settings())
                    && !plan.trainingSolver().equals(plan.scoringSolver());
            int leastPieces = !drawsBenches ? 1 : mostSteps == Integer.MAX_VALUE ? 8 * BENCHES : 2 * BENCHES;
            feed = Feed.ofRound(
                    episodes,
                    random -> {
                        List<Piece> pieces = new ArrayList<>(holdOut.fitted(mostSteps, random));
                        while (!pieces.isEmpty() && pieces.size() < leastPieces) {
                            holdOut.fitted(mostSteps, random).stream()
                                    .limit(leastPieces - pieces.size())
                                    .forEach(pieces::add);
                        }
                        return pieces;
                    },
                    plan.augmentations(),
                    plan.get(Options.SEED),
                    number);
            // An even number of equal groups keeps two threads busy to the end.
            int most = plan.trainingSolver().equals(plan.scoringSolver()) ? STREAMS : STREAMS / 2;
            int groups = 2 * Math.floorDiv(feed.size() + 2 * most - 1, 2 * most);
            streams = drawsBenches ? 2 : Math.max(most / 2, (feed.size() + groups - 1) / groups);
            runner = runner(
                    model.withSolver(plan.trainingSolver()), Runner.blockSteps(model.schedule(), holdOut.longest()));
        }

        private Runner runner(Model solved, int blockSteps) {
            return new Runner(
                    workloads.pass(
                            solved, live, streams, blockSteps, plan.split().train()),
                    team);
        }

        Parameters at(double[] point) {
            return unknowns.parameters(point, model.scheduled().parameters());
        }

        @Override
        public InnerWeights unknowns() {
            return unknowns;
        }

        @Override
        public Readouts nodesAt(double[] point) {
            live.setTo(FloatWeights.of(model.schedule(), at(point)));
            return fitted();
        }

        @Override
        public Ridge ridge(Readouts nodes) {
            return SeriesFit.this.ridge(nodes);
        }

        Readouts fitted() {
            return read(feed);
        }

        private Readouts read(Feed pieces) {
            return new Readouts(runner, pieces, model.schedule());
        }

        @Override
        public SeriesJacobian linearised(Readouts readouts, DMatrixRMaj output) {
            Runner differentiating = runner(
                    Workloads.withoutReadout(model)
                            .withSolver(plan.trainingSolver().forTangents().orElseThrow()),
                    holdOut.longest());
            return new SeriesJacobian(differentiating, unknowns, readouts, output);
        }

        Chosen chosen(Readouts fitted) {
            return chosen(fitted, noReadout());
        }

        /** The penalty pulls towards an anchor. */
        Chosen chosen(Readouts fitted, DMatrixRMaj anchor) {
            Readouts held =
                    read(Feed.ofHeldOut(episodes, holdOut.held(), plan.augmentations(), plan.get(Options.SEED)));
            Ridge ridge = ridge(fitted);
            DoubleStream penalties = plan.get(Options.RIDGE) > 0
                    ? DoubleStream.of(plan.get(Options.RIDGE))
                    : IntStream.rangeClosed(-2, 20)
                            .mapToDouble(digits -> Math.pow(10, -digits))
                            .filter(penalty -> penalty >= LEAST_PENALTY * 0.99);
            List<Chosen> all = penalties
                    .boxed()
                    .flatMap(penalty -> ridge
                            .towards(anchor, penalty)
                            .map(weights -> new Chosen(weights, penalty, held.squares(weights) / held.size() / 2, held))
                            .stream())
                    .filter(chosen -> Double.isFinite(chosen.heldOutLoss))
                    .toList();
            double least = all.stream()
                    .mapToDouble(Chosen::heldOutLoss)
                    .min()
                    .orElseThrow(
                            () -> new NumericalException("no read-out fits the nodes, which are not finite numbers"));
            // Of those that tie, the largest penalty leaves the least fragile network.
            return all.stream()
                    .filter(chosen -> !isBetter(least, chosen.heldOutLoss))
                    .findFirst()
                    .orElseThrow();
        }
    }

    /** Whether one held-out loss is below another by more than chance would make it. */
    boolean isBetter(double loss, double other) {
        return loss * (1 + Math.max(LEAST_GAIN, CHANCE / holdOut.heldOutputs())) < other;
    }

    Ridge ridge(Readouts... parts) {
        Ridge ridge = new Ridge(plan.start().schedule().readoutNodes(), outputs);
        Stream.of(parts).forEach(part -> part.forEach(ridge::add));
        return ridge;
    }

    Chosen chosen(Model model) {
        Round round = round(model, 0, Integer.MAX_VALUE);
        return round.chosen(round.fitted());
    }

    /**
     * The model with its read-out fitted on the held-out steps too, once they have chosen the penalty.
     *
     * @param towardsOwn whether the penalty pulls towards the read-out that it has, which then stays unless another does better
     */
    Model refitted(Model model, boolean towardsOwn) {
        Round round = round(model, 0, Integer.MAX_VALUE);
        Readouts fitted = round.fitted();
        DMatrixRMaj anchor = towardsOwn ? model.scheduled().parameters().output() : noReadout();
        Chosen chosen = round.chosen(fitted, anchor);
        if (towardsOwn && !isBetter(chosen.heldOutLoss, chosen.held.squares(anchor) / chosen.held.size() / 2)) {
            return model;
        }
        Ridge all = ridge(
                fitted,
                round.read(Feed.ofHeldOut(episodes, holdOut.heldOnce(), plan.augmentations(), plan.get(Options.SEED))));
        // Class scores are scaled on the held-out steps, so those must stay unseen.
        DMatrixRMaj weights =
                classes ? chosen.weights : all.towards(anchor, chosen.penalty).orElse(chosen.weights);
        return withReadout(
                model.scheduled().parameters(),
                model.schedule(),
                new Chosen(weights, chosen.penalty, chosen.heldOutLoss, chosen.held));
    }

    private DMatrixRMaj noReadout() {
        return new DMatrixRMaj(outputs, plan.start().schedule().readoutNodes() + 1);
    }

    Model withReadout(Parameters inner, Schedule schedule, Chosen chosen) {
        DMatrixRMaj output = classes ? ClassScores.of(chosen.weights, chosen.held) : chosen.weights;
        return plan.with(schedule, new Parameters(inner.input(), inner.modulations(), inner.biases(), output));
    }
}
