package org.fitdnn.training.internal.fit;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.internal.engine.Feed;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.engine.Linearisation;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.plugins.Estimators;
import org.fitdnn.training.internal.setup.InitialWeights;
import org.fitdnn.training.internal.setup.Plan;

/** {@link LeastSquares} on all weights of a small regression. Of all attempts, the best fit to the training part is kept. */
final class Polish {
    private static final int MOST_WEIGHTS = 4_000;
    private static final int MOST_RESIDUALS = 20_000;
    /** The solver chooses its resolution anew after this many steps, since the weights grow. */
    private static final int STEPS_PER_RESOLUTION = 10;

    private final Plan plan;

    private final Workloads workloads;
    private final Progress progress;

    private record Fit(ScheduledNetwork network, double error, double damping) {}

    Polish(Plan plan, Workloads workloads, Progress progress) {
        this.plan = plan;

        this.workloads = workloads;
        this.progress = progress;
    }

    static void requireFeasible(Plan plan) {
        Schedule shape = plan.start().schedule();
        double keptShare = plan.learnsDelays()
                ? Math.min(1, plan.get(Options.LOOPS) / (double) shape.loops().size())
                : 1;
        double weights = shape.inputNodes() * (shape.inputs() + 1.0)
                + (double) shape.readoutNodes() * shape.outputs()
                + keptShare * shape.links()
                + shape.neurons().size() * shape.period()
                - shape.inputNodes();

        if (shape.outputMap() != OutputMap.LINEAR
                || weights > MOST_WEIGHTS
                || (long) plan.split().train().size() * shape.outputs() > MOST_RESIDUALS) {
            throw new BadInputException("polish is for regressions on independent samples, with at most " + MOST_WEIGHTS
                    + " weights and " + MOST_RESIDUALS + " target values; use --polish 0");
        }
    }

    Model improve(Model model, ThreadTeam team) {
        ScheduledNetwork trained = model.scheduled();
        Fit[] fits = new Fit[1 + plan.get(Options.RESTARTS)];
        team.run(fits.length, (attempt, member) -> {
            Fit fit = new Fit(
                    attempt == 0
                            ? trained
                            : trained.withParameters(InitialWeights.draw(trained.schedule(), plan.settings(), attempt)),
                    Double.POSITIVE_INFINITY,
                    1);
            for (int left = plan.get(Options.POLISH); left > 0; left -= STEPS_PER_RESOLUTION) {
                if (member == 0 && progress.shouldStop()) {
                    throw new CancellationException("training was stopped");
                }
                fit = descend(fit, Math.min(left, STEPS_PER_RESOLUTION));
            }
            fits[attempt] = fit;
        });
        return model.withScheduled(Collections.min(List.of(fits), Comparator.comparingDouble(Fit::error))
                .network());
    }

    private Fit descend(Fit from, int steps) {
        FloatWeights weights = FloatWeights.of(from.network.schedule(), from.network.parameters());
        Solver solver = plan.trainingSolver();
        EpochSteering.keepWithinLimits(weights, solver.limits());
        // The Jacobian must be exact, whichever estimator the epochs used.
        GradientEstimator exact = solver.hasAdjoint() ? Estimators.adjoint() : Estimators.finiteDifference(1e-4);
        Dataset train = plan.split().train();
        Propagator propagator =
                exact.batches(solver, workloads.of(plan.start().withScheduled(from.network), weights, 1, 1, train));
        Linearisation problem = new Linearisation(weights, propagator, Feed.episodesOf(train, plan.start()));
        LeastSquares.Fit fit = LeastSquares.ofWeights(problem, problem.priors(solver.limits()), 1e-7, 1e8)
                .improve(
                        new LeastSquares.Fit(problem.point(), problem.squares(problem.point()), from.damping, false),
                        steps,
                        0);
        problem.moveTo(fit.unknowns());
        return new Fit(from.network.withParameters(weights.toParameters()), fit.squares(), fit.damping());
    }
}
