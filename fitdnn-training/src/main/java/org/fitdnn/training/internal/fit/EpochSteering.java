package org.fitdnn.training.internal.fit;

import java.util.concurrent.CancellationException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.internal.engine.Descent;
import org.fitdnn.training.internal.engine.FloatWeights;
import org.fitdnn.training.internal.setup.Plan;
import org.jspecify.annotations.Nullable;

/** Sets the rate of each update in one epoch, keeps the modulations within bounds, and watches the loss. */
final class EpochSteering implements Descent.Steering {
    private final Progress progress;
    private final LearningRate learningRate;
    private final FloatWeights weights;
    private final @Nullable LoopFade fade;
    private final Solver device;
    private final float decay;
    private final long samplesBefore;
    private final long samplesInAll;
    private final long lastUpdate;
    private long update;
    private double meanLoss;

    EpochSteering(Plan plan, Progress progress, FloatWeights weights, @Nullable LoopFade fade, int epoch, long size) {
        this.progress = progress;
        this.fade = fade;

        long updates = (size + plan.get(Options.BATCH_SIZE) - 1) / plan.get(Options.BATCH_SIZE);
        learningRate = new LearningRate(plan.settings(), updates * plan.get(Options.EPOCHS));
        this.weights = weights;
        device = plan.trainingSolver();
        decay = plan.get(Options.DECAY).floatValue();
        samplesBefore = epoch * size;
        samplesInAll = plan.get(Options.EPOCHS) * size;
        update = epoch * updates;
        lastUpdate = update + updates;
    }

    @Override
    public Optimizer.Step nextStep() {
        update++;
        return new Optimizer.Step(update, (float) learningRate.rate(update), decay);
    }

    @Override
    public void constrain(Optimizer.Step step) {
        if (fade != null) {
            fade.apply(step.rate(), lastUpdate - update);
        }
        keepWithinLimits(weights, device);
    }

    /** Keeps the modulations to what the device can set. */
    static void keepWithinLimits(FloatWeights weights, Solver device) {
        float gainLimit = (float) device.gainLimit();
        if (Float.isFinite(gainLimit)) {
            float[] modulations = weights.loops().modulations();
            Kernels.elementwise().clamp(-gainLimit, gainLimit, modulations, 0, modulations.length);
        }
    }

    @Override
    public void report(int samples, double loss) {
        if (!Double.isFinite(loss)) {
            throw new NumericalException("the loss turned " + loss + " by update " + update);
        }
        meanLoss = loss / samples;
        progress.advanced(samplesBefore + samples, samplesInAll);
        if (progress.shouldStop()) {
            throw new CancellationException("training was stopped");
        }
    }

    double meanLoss() {
        return meanLoss;
    }
}
