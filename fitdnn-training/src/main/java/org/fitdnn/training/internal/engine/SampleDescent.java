package org.fitdnn.training.internal.engine;

import java.util.List;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.View;

/**
 * Plain gradient descent with one sample per update, at the speed of matrix products.
 *
 * <p>Sample j changes W_in by s_j u_jᵀ, with s_j = −η_j δ_j. So sample k of a block sees W_in u_k + Σ_{j<k} s_j (u_j · u_k),
 * where W_in is as it stood before the block. The products W_in u_k and u_j · u_k are formed for the whole block at once,
 * and so is the update at its end. Nothing is approximated.
 */
public final class SampleDescent implements Descent {
    private static final int BLOCK = 24;

    private final Products products = Kernels.products();
    private final FloatWeights weights;
    private final Schedule shape;
    private final NetworkPass pass;
    private final ThreadTeam team;

    private double loss;

    /** Samples with their overlaps u_j · u_k. A second thread prepares one block while the other is trained on. */
    private final class Block {
        final PassRows signals = new PassRows(shape, BLOCK);
        final View overlaps = View.rows(new float[BLOCK * BLOCK], BLOCK);
        int rows;

        void prepare(Feed feed, int place) {
            rows = Math.max(0, Math.min(BLOCK, feed.size() - place));
            feed.load(place, rows, 0, 1, signals, 0);
            // Only j < k is used, so strips of rows stop at the diagonal.
            for (int strip = 0; strip < rows; strip += 4) {
                int end = Math.min(rows, strip + 4);
                products.dots(
                        end - strip,
                        end,
                        signals.inputWidth,
                        signals.inputs(strip),
                        signals.inputs(0),
                        overlaps.from(strip, 0));
            }
        }
    }

    /** The pass needs room for one row. */
    public SampleDescent(FloatWeights weights, NetworkPass pass, ThreadTeam team) {
        this.weights = weights;
        this.pass = pass;
        this.team = team;
        shape = weights.schedule;
    }

    @Override
    public void run(Feed feed, Steering steering) {
        Block[] blocks = {new Block(), new Block()};
        blocks[0].prepare(feed, 0);
        pass.input.project(blocks[0].signals, 0, blocks[0].rows);
        loss = 0;
        List<InputStrip> strips = InputStrip.cut(weights, team.size(), BLOCK);
        for (int place = 0, turn = 0; place < feed.size(); place += BLOCK, turn ^= 1) {
            Block current = blocks[turn];
            Block next = blocks[turn ^ 1];
            int nextPlace = place + BLOCK;
            team.run(2, (task, member) -> {
                if (task == 0) {
                    train(current, steering);
                } else {
                    next.prepare(feed, nextPlace);
                }
            });
            team.run(
                    strips.size(),
                    (strip, member) ->
                            strips.get(strip).handOver(current.signals, current.rows, next.signals, next.rows));
            steering.report(place + current.rows, loss);
        }
        strips.forEach(InputStrip::writeBack);
    }

    private void train(Block block, Steering steering) {
        for (int k = 0; k < block.rows; k++) {
            Optimizer.Step step = steering.nextStep();
            update(block, k, step.rate());
            steering.constrain(step);
        }
    }

    /** The error is scaled by −η from the start, so each gradient is already the change of its weights. */
    private void update(Block block, int k, float rate) {
        PassRows signals = block.signals;
        products.multiplyAdd(
                1, k, weights.driveWidth, block.overlaps.from(k, 0), signals.projected(0), signals.projected(k));
        pass.runProjected(signals, k);
        loss += pass.takeErrors(signals, k, -rate);
        pass.backward(signals, k, weights.loops);
        OutputLayer.addGradient(signals, k, 1, 0, shape.outputs(), weights);
        OutputLayer.addBiasGradient(signals, k, 1, 0, shape.outputs(), weights);
    }
}
