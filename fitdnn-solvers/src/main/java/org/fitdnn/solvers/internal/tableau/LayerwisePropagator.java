package org.fitdnn.solvers.internal.tableau;

import java.util.Arrays;
import java.util.Objects;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.LoopWeights;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.internal.kernels.DelayLoops;
import org.fitdnn.internal.kernels.Elementwise;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.Products;
import org.fitdnn.internal.kernels.Relaxation;
import org.fitdnn.internal.kernels.Rows;
import org.fitdnn.internal.kernels.View;

/**
 * {@link TableauEngine} for the paper's layers, in float32. A layer has no link inside, so vectors run along its slots,
 * and a single sample fills them.
 *
 * <p>A <em>plane</em> holds one value for each sample and node, so that
 * applying the tableau is a matrix product over planes. A layer's <em>basis</em> is the plane of x at each slot's start,
 * followed by the planes of f.
 *
 * <p>In the first layer a is constant within a slot, so its basis has two planes. These go through the loops as they
 * are, and the tableau is applied afterwards: the second layer costs two passes, however many points there are.
 */
final class LayerwisePropagator implements Propagator {
    /** The table grows with the square of its points; beyond these, solving panel by panel is quicker. */
    static final int MOST_POINTS = 256;

    private final Products products = Kernels.products();
    private final Elementwise elementwise = Kernels.elementwise();
    private final ScheduleWorkload workload;
    private final DMatrixRMaj exactTable;
    private final LoopWeights weights;
    private final FloatCurve curve;
    private final DelayLoops loops;
    private final int nodes;
    private final int width;
    private final int points;
    private final Layer[] layers;

    /** The first layer's basis after the loops. */
    private final float[] fed;

    private final float[] carry;
    private final float[] endError;
    private final float[] basisError;
    private final float[] aError;
    private final float[] scratch;
    private int rows;
    private int plane;

    /** The table of a layer and its signals in the last forward pass. */
    private final class Layer {
        final int planes;
        final float[] table;
        final float[] a;
        final float[] basis;
        final float[] samples;
        final float[] ends;

        Layer(DMatrixRMaj coefficients, boolean sampled) {
            int capacity = workload.streams() * width;
            planes = coefficients.numCols - 1;
            table = new float[coefficients.getNumElements()];
            for (int i = 0; i < table.length; i++) {
                table[i] = Math.abs(coefficients.get(i)) < 1e-12 ? 0 : (float) coefficients.get(i);
            }
            a = new float[planes * capacity];
            basis = new float[(planes + 1) * capacity];
            samples = new float[sampled ? points * capacity : 0];
            ends = new float[capacity];
        }

        View table() {
            return View.rows(table, planes + 1);
        }

        /** The weight of a basis plane in x at the slot's end. */
        float endWeight(int basisPlane) {
            return table[points * (planes + 1) + basisPlane];
        }
    }

    LayerwisePropagator(ScheduleWorkload workload, DMatrixRMaj table) {
        this.workload = workload;
        exactTable = table;
        Schedule schedule = workload.schedule();
        weights = workload.weights();
        curve = Objects.requireNonNull(workload.curves().get(0));
        nodes = schedule.inputNodes();
        width = Batch.widthFor(nodes);
        points = table.numRows - 1;
        loops = new DelayLoops(
                nodes,
                schedule.loops().stream()
                        .mapToInt(loop -> nodes - (int) loop.delay())
                        .toArray());
        layers = new Layer[schedule.layers().size()];
        Arrays.setAll(
                layers,
                layer -> new Layer(
                        layer == 0 ? forConstantDrive(table) : table, layer > 0 && layer < layers.length - 1));
        int capacity = workload.streams() * width;
        fed = new float[2 * capacity];
        carry = new float[workload.streams()];
        endError = new float[capacity];
        basisError = new float[(points + 1) * capacity];
        aError = new float[points * capacity];
        scratch = new float[Math.max(2, points) * capacity];
    }

    /** With all samples of f alike, their columns add up to one. */
    private static DMatrixRMaj forConstantDrive(DMatrixRMaj table) {
        DMatrixRMaj joined = new DMatrixRMaj(table.numRows, 2);
        for (int row = 0; row < table.numRows; row++) {
            for (int column = 0; column < table.numCols; column++) {
                joined.add(row, Math.min(column, 1), table.get(row, column));
            }
        }
        return joined;
    }

    @Override
    public void forward(Batch batch) {
        rows = batch.rows();
        plane = rows * width;
        Arrays.fill(carry, 0, rows, (float) workload.schedule().neurons().get(0).x0());
        System.arraycopy(batch.drive(), 0, layers[0].a, 0, plane);
        integrate(layers[0]);
        for (int layer = 1; layer < layers.length; layer++) {
            activate(layer);
            integrate(layers[layer]);
        }
        copyNodes(layers[layers.length - 1].ends, batch.readout());
    }

    private void activate(int index) {
        Layer before = layers[index - 1];
        float[] a = layers[index].a;
        if (index == 1) {
            feed(index, before.basis, fed, 2);
            products.multiply(points, 2, plane, before.table(), planes(fed), planes(a));
        } else {
            products.multiply(points, points + 1, plane, before.table(), planes(before.basis), planes(before.samples));
            feed(index, before.samples, a, points);
        }
        addBias(index, a, points);
    }

    private void integrate(Layer layer) {
        curve.values(layer.a, layer.basis, plane, layer.planes * plane);
        elementwise.affine(layer.endWeight(1), 0, layer.basis, plane, layer.ends, 0, plane);
        for (int r = 2; r <= layer.planes; r++) {
            elementwise.addScaled(layer.endWeight(r), layer.basis, r * plane, layer.ends, 0, plane);
        }
        for (int row = 0, at = 0; row < rows; row++, at += width) {
            layer.basis[at] = carry[row];
            carry[row] = Relaxation.forward(layer.endWeight(0), carry[row], layer.ends, at, nodes);
            System.arraycopy(layer.ends, at, layer.basis, at + 1, nodes - 1);
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        Arrays.fill(carry, 0, rows, 0);
        Arrays.fill(basisError, 0, (points + 1) * plane, 0);
        copyNodes(batch.readoutError(), endError);
        for (int layer = layers.length - 1; layer > 0; layer--) {
            integrateBack(layers[layer]);
            activateBack(layer, gradient);
            Arrays.fill(endError, 0, plane, 0);
        }
        integrateBack(layers[0]);
        copyNodes(aError, batch.driveError());
    }

    /** From the errors in the layer's basis and slot ends to the error in a. A slot starts where the one before ends. */
    private void integrateBack(Layer layer) {
        float decay = layer.endWeight(0);
        for (int row = 0, at = 0; row < rows; row++, at += width) {
            elementwise.addScaled(1, basisError, at + 1, endError, at, nodes - 1);
            endError[at + nodes - 1] += carry[row];
            carry[row] = basisError[at] + decay * Relaxation.backward(decay, 0, endError, at, nodes);
        }
        curve.slopes(layer.a, aError, layer.planes * plane);
        for (int r = 1; r <= layer.planes; r++) {
            elementwise.addScaled(layer.endWeight(r), endError, 0, basisError, r * plane, plane);
        }
        elementwise.multiply(basisError, plane, aError, 0, layer.planes * plane);
    }

    /** From the error in a layer's a to the gradient of its weights, and to the error in the basis before it. */
    private void activateBack(int index, LoopWeights gradient) {
        Layer before = layers[index - 1];
        int row = weights.modulationRow(index, 0);
        if (index == 1) {
            products.multiply(2, points, plane, before.table().transposed(), planes(aError), planes(scratch));
            loops.feedBack(
                    weights.modulations(), gradient.modulations(), row, before.basis, scratch, basisError, 2 * rows);
        } else {
            loops.feedBack(
                    weights.modulations(), gradient.modulations(), row, before.samples, aError, scratch, points * rows);
            products.multiply(
                    points + 1, points, plane, before.table().transposed(), planes(scratch), planes(basisError));
        }
        Rows.addSum(aError, points * rows, nodes, gradient.biases(), weights.biasRow(index));
    }

    @Override
    public void states(int layer, float[] into) {
        copyNodes(layers[layer].ends, into);
    }

    @Override
    public void activations(int layer, float[] into) {
        if (layer == 0) {
            copyNodes(layers[0].a, into);
            return;
        }
        if (layer == 1) {
            elementwise.affine(layers[0].endWeight(0), 0, fed, 0, into, 0, plane);
            elementwise.addScaled(layers[0].endWeight(1), fed, plane, into, 0, plane);
        } else {
            feed(layer, layers[layer - 1].ends, into, 1);
        }
        addBias(layer, into, 1);
    }

    @Override
    public Propagator fork() {
        return new LayerwisePropagator(workload, exactTable);
    }

    private void feed(int layer, float[] x, float[] a, int planes) {
        loops.feed(weights.modulations(), weights.modulationRow(layer, 0), x, a, planes * rows);
    }

    private void addBias(int layer, float[] a, int planes) {
        Rows.addToEach(weights.biases(), weights.biasRow(layer), a, planes * rows, width);
    }

    private void copyNodes(float[] from, float[] to) {
        Rows.copy(from, to, rows, nodes);
    }

    private View planes(float[] values) {
        return View.rows(values, plane);
    }
}
