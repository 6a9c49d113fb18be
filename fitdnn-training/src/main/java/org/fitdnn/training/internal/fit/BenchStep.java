package org.fitdnn.training.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.ForwardingDataset;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.internal.engine.BackToBack;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.engine.InnerWeights;
import org.fitdnn.training.internal.engine.Readouts;
import org.fitdnn.training.internal.engine.Runner;
import org.fitdnn.training.internal.engine.SeriesJacobian;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Piece;

/**
 * Gauss-Newton steps from one capture of a bench. The nodes at any weights are taken to be the measured ones, plus the change that
 * the twin shows on the way there. So the twin need only be right about changes, and its faults cancel where the steps begin.
 */
public final class BenchStep implements ProjectedError.Source {
    /** Beyond this, the normal equations take longer than a training on the twin. */
    public static final int MOST_WEIGHTS = 3_000;

    private static final int STEPS = 2;
    private static final int STREAMS = 16;
    private static final int MOST_LEAD_SLOTS = 4_000;
    private static final double MOST_DERIVATIVES = 2e7;

    /** How far a weight may be expected to move, and how large one of the read-out to be. */
    private static final double LEASH = 0.3;

    private static final double READOUT_LEASH = 0.3;

    /** As a share of the sum of squares. */
    private static final double FIRST_DAMPING = 1e-2;

    private final Model twin;

    /** The twin as the bench plays it, in which each input meets the state that the one before left. */
    private final Model series;

    private final InnerWeights unknowns;
    private final FloatWeights live;
    private final Feed feed;
    private final Runner runner;
    private final Readouts faults;

    /**
     * @param twin with a solver that gives tangents
     * @param rows all that were played, of which the first are a lead
     * @param measured for each row to fit on, its x
     */
    public BenchStep(Model twin, Dataset rows, int lead, Map<Integer, double[]> measured, ThreadTeam team) {
        this.twin = twin;
        series = twin.schedule().carry()
                ? twin
                : twin.withScheduled(
                        BackToBack.carried(twin.scheduled(), twin.settings().get(Options.PAUSE)));
        unknowns = new InnerWeights(series.schedule(), series.solver().limits());
        live = FloatWeights.of(series.schedule(), series.scheduled().parameters());
        Episodes episodes = Feed.episodesOf(new Chosen(rows, measured.keySet()), series);
        feed = Feed.ofHeldOut(
                episodes,
                pieces(
                        episodes,
                        Math.min(lead, 1 + MOST_LEAD_SLOTS / series.schedule().period())),
                List.of(),
                0);
        runner = new Runner(
                new Workloads(series.scheduled().neurons())
                        .pass(Workloads.withoutReadout(series), live, STREAMS / 2, feed.longest(0, feed.size()), rows),
                team);
        faults =
                new Readouts(runner, feed, series.schedule()).shortOf(row -> Objects.requireNonNull(measured.get(row)));
    }

    /** The rows with only some of their targets. */
    private static final class Chosen extends ForwardingDataset {
        private final Set<Integer> kept;

        Chosen(Dataset rows, Set<Integer> kept) {
            super(rows);
            this.kept = kept;
        }

        @Override
        protected Dataset over(Dataset other) {
            return new Chosen(other, kept);
        }

        @Override
        public boolean hasTarget(int sample) {
            return kept.contains(sample);
        }
    }

    /** Of a long series, pieces that run side by side, each after the lead that the device needs to settle. */
    private List<Piece> pieces(Episodes episodes, int lead) {
        int stride = Math.max(lead, Math.min(3 * lead, (episodes.data().size() - lead) / STREAMS + 1));
        List<Piece> all = episodes.wholes().stream()
                .flatMap(whole -> episodes.pools()
                        ? Stream.of(whole)
                        : IntStream.iterate(whole.length(), end -> end > 0, end -> end - stride)
                                .mapToObj(end -> {
                                    int from = Math.max(0, end - stride - lead);
                                    return new Piece(
                                            whole.episode(), from, end - from, Math.max(0, end - stride) - from);
                                }))
                .filter(piece -> episodes.outputs(piece) > 0)
                .toList();
        double share = MOST_DERIVATIVES
                / unknowns.size()
                / series.schedule().outputs()
                / all.stream().mapToInt(episodes::outputs).sum();
        return IntStream.range(0, all.size())
                .filter(i -> Math.floor((i - 1) * share) < Math.floor(i * share))
                .mapToObj(all::get)
                .toList();
    }

    @Override
    public InnerWeights unknowns() {
        return unknowns;
    }

    @Override
    public Readouts nodesAt(double[] point) {
        live.setTo(FloatWeights.of(
                series.schedule(), unknowns.parameters(point, series.scheduled().parameters())));
        return new Readouts(runner, feed, series.schedule()).plus(faults);
    }

    @Override
    public SeriesJacobian linearised(Readouts nodes, DMatrixRMaj output) {
        return new SeriesJacobian(runner, unknowns, nodes, output);
    }

    @Override
    public Ridge ridge(Readouts nodes) {
        Ridge ridge =
                new Ridge(series.schedule().readoutNodes(), series.schedule().outputs());
        nodes.forEach(ridge::add);
        return ridge;
    }

    /**
     * Where the steps have led.
     *
     * @param weights with the read-out that should suit them
     * @param damping for the next capture's steps
     */
    public record Result(Parameters weights, double damping) {}

    /** The damping is the last result's, or 0 at first. */
    public Result take(double lastDamping) {
        double[] point = unknowns.of(series.scheduled().parameters());
        Readouts nodes = nodesAt(point);
        double squares = nodes.squares(ridge(nodes).solve(1e-6));
        double penalty = Math.max(
                1e-9,
                squares / series.schedule().outputs() / nodes.size() / nodes.size() / (READOUT_LEASH * READOUT_LEASH));
        double damping = lastDamping > 0 ? lastDamping : FIRST_DAMPING * squares;
        List<LeastSquares.Prior> priors = priors(point);
        for (int step = 0; step < STEPS; step++) {
            ProjectedError problem = new ProjectedError(this, nodes, penalty, Progress.NONE);
            LeastSquares.Fit moved = LeastSquares.ofWeights(problem, priors, 1e-6 * squares, squares)
                    .improve(new LeastSquares.Fit(point, problem.squares(), damping, false), 1, 0);
            point = moved.unknowns();
            nodes = problem.nodesAt(point);
            damping = moved.converged() ? FIRST_DAMPING * squares : moved.damping();
        }
        Parameters found = unknowns.parameters(point, series.scheduled().parameters());
        DMatrixRMaj output = ridge(nodes).solve(penalty);
        return new Result(
                new Parameters(
                        found.input(),
                        found.modulations(),
                        CommonOps_DDRM.extract(
                                found.biases(), 0, 1, 0, twin.schedule().period()),
                        twin.schedule().outputMap() == OutputMap.SOFTMAX ? ClassScores.of(output, nodes) : output),
                damping);
    }

    /** A slot of the pause, or of the paper's first layer, has no bias. */
    private List<LeastSquares.Prior> priors(double[] point) {
        Parameters lacking = Parameters.zeros(series.schedule());
        Arrays.setAll(
                lacking.biases().data,
                slot -> slot < twin.schedule().period() && twin.schedule().hasBias(slot) ? 0 : 1);
        double[] held = unknowns.of(lacking);
        List<LeastSquares.Prior> free = unknowns.priors(series.scheduled().parameters(), LEASH);
        return IntStream.range(0, point.length)
                .mapToObj(i -> held[i] == 0 ? free.get(i) : new LeastSquares.Prior(0, LEASH, 0, 0))
                .toList();
    }
}
