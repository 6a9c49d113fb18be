package org.fitdnn.solvers.internal.tableau;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** A method: the panels that make up a slot. Its sample points are counted through all panels. */
final class Tableau {
    private final Panel[] panels;
    private final int[] firstPoints;
    private final double[] starts;

    Tableau(List<Panel> panels) {
        this.panels = panels.toArray(Panel[]::new);
        firstPoints = new int[panels.size() + 1];
        starts = new double[panels.size() + 1];
        for (int p = 0; p < panels.size(); p++) {
            firstPoints[p + 1] = firstPoints[p] + panels.get(p).points();
            starts[p + 1] = starts[p] + panels.get(p).length();
        }
    }

    /** Panels of the given lengths, each sampled at the same fractions. */
    static Tableau of(double alpha, List<Double> lengths, double... nodes) {
        Map<Double, Panel> byLength = new HashMap<>();
        return new Tableau(lengths.stream()
                .map(length -> byLength.computeIfAbsent(length, h -> Panel.sampledAt(alpha, h, nodes)))
                .toList());
    }

    int panels() {
        return panels.length;
    }

    Panel panel(int p) {
        return panels[p];
    }

    int points() {
        return firstPoints[panels.length];
    }

    int firstPoint(int p) {
        return firstPoints[p];
    }

    /** When a panel starts, within the slot. */
    double start(int p) {
        return starts[p];
    }

    /** The panel that holds a time within the slot. */
    int panelAt(double offset) {
        int found = Arrays.binarySearch(starts, offset);
        return Math.max(0, Math.min(panels.length - 1, found >= 0 ? found - 1 : -found - 2));
    }

    /**
     * The method as one (Q + 1) × (1 + Q) table. It turns x at the slot's start and the Q samples of f into x at the
     * sample times and, in the last row, at the slot's end.
     */
    DMatrixRMaj table() {
        int points = points();
        DMatrixRMaj table = new DMatrixRMaj(points + 1, points + 1);
        double[] start = new double[points + 1];
        start[0] = 1;
        for (int p = 0; p < panels(); p++) {
            // A panel's end lands in the next panel's first row, where it is read before that row is filled.
            for (int q = 0; q <= panel(p).points(); q++) {
                double[] row = panel(p).row(q);
                for (int column = 0; column <= points; column++) {
                    int own = column - firstPoint(p);
                    double direct = own >= 1 && own < row.length ? row[own] : 0;
                    table.set(firstPoint(p) + q, column, row[0] * start[column] + direct);
                }
            }
            start = CommonOps_DDRM.extractRow(table, firstPoint(p + 1), null).data;
        }
        return table;
    }
}
