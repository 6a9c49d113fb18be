package org.fitdnn.solvers.internal.layerwise;

import java.util.Arrays;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;

/** One float64 solve with a given tableau, and its transpose. Arrays are indexed by slot, then by sample point. */
final class LayerwiseSolution implements Solution {
    private final DelayEquation equation;
    private final Architecture shape;
    private final Nonlinearity neuron;
    private final Tableau tableau;
    private final double[][] a;
    private final double[][] f;
    private final double[][] x;

    /** x at the start of each panel, and then at the end of the slot. */
    private final double[][] edges;

    LayerwiseSolution(DelayEquation equation, Tableau tableau) {
        this.equation = equation;
        this.tableau = tableau;
        shape = equation.architecture();
        neuron = (Nonlinearity) equation.network().neuron();
        a = new double[shape.slots()][tableau.points()];
        f = new double[shape.slots()][tableau.points()];
        x = new double[shape.slots()][tableau.points()];
        edges = new double[shape.slots()][tableau.panels() + 1];
        for (int slot = 0; slot < shape.slots(); slot++) {
            activate(slot);
            integrate(slot);
        }
    }

    private void activate(int slot) {
        double[] sum = a[slot];
        Arrays.fill(sum, equation.drive(slot) + equation.bias(slot));
        for (int loop = 0; slot >= shape.nodes() && loop < shape.loops(); loop++) {
            double gain = equation.modulation(loop, slot);
            if (gain != 0) {
                double[] delayed = x[slot - shape.delays().get(loop)];
                for (int q = 0; q < sum.length; q++) {
                    sum[q] += gain * delayed[q];
                }
            }
        }
        for (int q = 0; q < sum.length; q++) {
            f[slot][q] = q > 0 && sum[q] == sum[q - 1] ? f[slot][q - 1] : neuron.value(sum[q]);
        }
    }

    private void integrate(int slot) {
        edges[slot][0] = slot == 0 ? shape.x0() : state(slot - 1);
        for (int p = 0; p < tableau.panels(); p++) {
            Panel panel = tableau.panel(p);
            int first = tableau.firstPoint(p);
            for (int q = 0; q < panel.points(); q++) {
                x[slot][first + q] = Panel.combine(panel.row(q), edges[slot][p], f[slot], first);
            }
            edges[slot][p + 1] = Panel.combine(panel.row(panel.points()), edges[slot][p], f[slot], first);
        }
        if (!Double.isFinite(state(slot))) {
            throw equation.failureAt(
                    (slot + 1) * shape.theta(),
                    "x is no longer a finite number. Try smaller weights, or a neuron that is bounded and defined for every a");
        }
    }

    /** x at the end of a slot. */
    double state(int slot) {
        return edges[slot][tableau.panels()];
    }

    /** What the neuron's drive adds to x over one panel of a slot. */
    double increment(int slot, int p) {
        Panel panel = tableau.panel(p);
        return Panel.combine(panel.row(panel.points()), 0, f[slot], tableau.firstPoint(p));
    }

    @Override
    public DelayEquation equation() {
        return equation;
    }

    @Override
    public double x(double t) {
        if (t <= 0) {
            return shape.x0();
        }
        int slot = shape.slotAt(t);
        double offset = t - slot * shape.theta();
        if (offset >= shape.theta() * (1 - 1e-9)) {
            return state(slot);
        }
        int p = tableau.panelAt(offset);
        return Panel.combine(
                tableau.panel(p).rowAt(offset - tableau.start(p)), edges[slot][p], f[slot], tableau.firstPoint(p));
    }

    /** A method with a single sample holds a constant through each slot. */
    @Override
    public double activation(double t) {
        return tableau.points() == 1 ? a[shape.slotAt(t)][0] : Solution.super.activation(t);
    }

    @Override
    public Sensitivity adjoint(double[] readoutError) {
        Sensitivity gradient = Sensitivity.zeros(shape);
        double[][] xError = new double[shape.slots()][tableau.points()];
        double edgeError = 0;
        for (int slot = shape.slots() - 1; slot >= 0; slot--) {
            if (slot >= shape.slots() - shape.nodes()) {
                edgeError += readoutError[slot % shape.nodes()];
            }
            double[] aError = new double[tableau.points()];
            edgeError = integrateBack(edgeError, xError[slot], aError);
            for (int q = 0; q < aError.length; q++) {
                aError[q] *= neuron.derivative(a[slot][q]);
            }
            activateBack(slot, aError, xError, gradient);
        }
        return gradient;
    }

    /** The transpose of {@link #integrate}: fills the error in f, and returns that in x at the slot's start. */
    private double integrateBack(double endError, double[] xError, double[] fError) {
        double edgeError = endError;
        for (int p = tableau.panels() - 1; p >= 0; p--) {
            Panel panel = tableau.panel(p);
            int first = tableau.firstPoint(p);
            double startError = 0;
            for (int q = 0; q <= panel.points(); q++) {
                double error = q < panel.points() ? xError[first + q] : edgeError;
                double[] row = panel.row(q);
                startError += row[0] * error;
                for (int r = 1; r < row.length; r++) {
                    fError[first + r - 1] += row[r] * error;
                }
            }
            edgeError = startError;
        }
        return edgeError;
    }

    private void activateBack(int slot, double[] aError, double[][] xError, Sensitivity gradient) {
        int layer = slot / shape.nodes();
        int node = slot % shape.nodes();
        double total = Arrays.stream(aError).sum();
        if (layer == 0) {
            gradient.drive().set(node, total);
            return;
        }
        gradient.biases().set(layer - 1, node, total);
        for (int loop = 0; loop < shape.loops(); loop++) {
            if (shape.links(loop, node)) {
                int source = slot - shape.delays().get(loop);
                double gain = equation.modulation(loop, slot);
                double overlap = 0;
                for (int q = 0; q < aError.length; q++) {
                    overlap += aError[q] * x[source][q];
                    xError[source][q] += gain * aError[q];
                }
                gradient.modulations().get(layer - 1).set(loop, node, overlap);
            }
        }
    }
}
