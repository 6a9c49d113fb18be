package org.fitdnn.training.internal.fit;

import java.util.concurrent.CancellationException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.SignalLimits;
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
    private final SignalLimits limits;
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
        limits = plan.trainingSolver().limits();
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
        keepWithinLimits(weights, limits);
    }

    /** Keeps the modulations and the biases to what the device can set. */
    static void keepWithinLimits(FloatWeights weights, SignalLimits limits) {
        LoopWeights loops = weights.loops();
        float[] modulations = loops.modulations();
        float least = (float) limits.leastGain();
        float most = (float) limits.mostGain();
        if (least > 0) {
            // What lies between the links must stay 0.
            weights.schedule().forEachOpenSpan((loop, slots, link) -> {
                int start = loops.modulationsAt(loop, slots, link);
                for (int i = start; i < start + slots.length(); i++) {
                    modulations[i] = Math.max(least, Math.min(most, modulations[i]));
                }
            });
        } else if (Float.isFinite(least) || Float.isFinite(most)) {
            Kernels.elementwise().clamp(least, most, modulations, 0, modulations.length);
        }
        float bias = (float) limits.bias();
        if (Float.isFinite(bias)) {
            Kernels.elementwise().clamp(-bias, bias, loops.biases(), 0, loops.biases().length);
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
