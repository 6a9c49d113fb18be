package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.network.Affine;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.internal.fit.Ridge;

/**
 * W_out, fitted to measured nodes by ridge regression. The outputs are dealt to five folds, and each is predicted from the other
 * four, with the penalty that did best on those. To keep the read-out as it is counts as one more choice.
 */
final class ReadoutFit {
    static final int FOLDS = 5;

    /** The fold that a tuning keeps out of its steps. */
    static final int VALIDATION = FOLDS - 1;

    static final int LEAST_OUTPUTS = 2 * FOLDS;

    /** Neighbouring steps are alike, so a series is dealt in so many blocks. */
    private static final int BLOCKS = 4 * FOLDS;

    /** The first stands for the read-out as it is. */
    private static final double[] PENALTIES = {Double.POSITIVE_INFINITY, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8
    };

    /** The softmax is given the scale, from 1 to 64, with the least cross-entropy. */
    private static final int SCALES = 13;

    private final Model model;
    private final OutputMap map;
    private final List<double[]> nodes;
    private final List<double[]> targets;
    private final int block;

    /** By fold and penalty: the read-out from the other folds, and the sum of its losses on this one. */
    private final List<List<DMatrixRMaj>> without = new ArrayList<>();

    private final double[][] losses = new double[FOLDS][];
    private final int[] choices = new int[FOLDS];
    private final DMatrixRMaj weights;

    private ReadoutFit(Model model, List<double[]> nodes, List<double[]> targets) {
        this.model = model;
        this.nodes = nodes;
        this.targets = targets;
        map = model.schedule().outputMap();
        block = model.takesSteps() && !model.stepping().pools() ? Math.max(1, nodes.size() / BLOCKS) : 1;
        for (int fold = 0; fold < FOLDS; fold++) {
            int held = fold;
            without.add(candidates(i -> foldOf(i) != held));
            losses[fold] = without.get(fold).stream()
                    .mapToDouble(candidate -> loss(candidate, i -> foldOf(i) == held))
                    .toArray();
        }
        Arrays.setAll(choices, this::bestBeside);
        weights = candidates(i -> true).get(bestBeside(-1));
    }

    /** For x and y in the network's units. Empty if they are too few. */
    static Optional<ReadoutFit> of(Model model, List<double[]> nodes, List<double[]> targets) {
        return nodes.size() < LEAST_OUTPUTS ? Optional.empty() : Optional.of(new ReadoutFit(model, nodes, targets));
    }

    int foldOf(int output) {
        return output / block % FOLDS;
    }

    private List<DMatrixRMaj> candidates(IntPredicate fitted) {
        DMatrixRMaj own = model.scheduled().parameters().output();
        Ridge ridge = new Ridge(own.numCols - 1, own.numRows);
        IntStream.range(0, nodes.size())
                .filter(fitted)
                .forEach(i -> ridge.add(nodes.get(i), map == OutputMap.SOFTMAX ? targets.get(i) : missed(own, i)));
        return Arrays.stream(PENALTIES)
                .mapToObj(penalty -> Double.isInfinite(penalty)
                        ? own
                        : map == OutputMap.SOFTMAX
                                ? sharpened(ridge.solve(penalty), fitted)
                                : CommonOps_DDRM.add(own, ridge.solve(penalty), null))
                .toList();
    }

    /** Numbers are fitted as a correction, so that the penalty pulls towards what training found. */
    private double[] missed(DMatrixRMaj own, int output) {
        double[] missed = Affine.apply(own, nodes.get(output));
        Arrays.setAll(missed, p -> targets.get(output)[p] - missed[p]);
        return missed;
    }

    private DMatrixRMaj sharpened(DMatrixRMaj unscaled, IntPredicate fitted) {
        DMatrixRMaj best = unscaled;
        double least = loss(best, fitted);
        for (int k = 1; k < SCALES; k++) {
            DMatrixRMaj sharper = best.copy();
            CommonOps_DDRM.scale(Math.sqrt(2), sharper);
            double loss = loss(sharper, fitted);
            if (loss >= least) {
                break;
            }
            best = sharper;
            least = loss;
        }
        return best;
    }

    private double loss(DMatrixRMaj candidate, IntPredicate among) {
        return IntStream.range(0, nodes.size())
                .filter(among)
                .mapToDouble(i -> map.loss(Affine.apply(candidate, nodes.get(i)), targets.get(i)))
                .sum();
    }

    private int bestBeside(int fold) {
        return IntStream.range(0, PENALTIES.length)
                .boxed()
                .min(Comparator.comparingDouble(choice -> IntStream.range(0, FOLDS)
                        .filter(other -> other != fold)
                        .mapToDouble(other -> losses[other][choice])
                        .sum()))
                .orElseThrow();
    }

    /** W_out [x; 1] for an output, by a read-out that has not met it. */
    double[] heldOut(int output) {
        return Affine.apply(without.get(foldOf(output)).get(choices[foldOf(output)]), nodes.get(output));
    }

    /** The mean loss of those in one fold. */
    double heldOutLoss(int fold) {
        return losses[fold][choices[fold]]
                / IntStream.range(0, nodes.size())
                        .filter(i -> foldOf(i) == fold)
                        .count();
    }

    /** With the read-out from all outputs. */
    Model applyTo(Model network) {
        Parameters own = network.scheduled().parameters();
        return network.withScheduled(network.scheduled()
                .withParameters(new Parameters(own.input(), own.modulations(), own.biases(), weights)));
    }
}
