package org.fitdnn.api.solver;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.network.Network;

/** Lets a solver or an estimator that has only its float64 method take part in training. */
final class RowByRowPropagator implements Propagator {
    private final Solver solver;
    private final Workload workload;
    private final BiFunction<Solution, double[], Sensitivity> backwardPass;
    private final Network network;
    private final int nodes;
    private final int width;
    private final List<Solution> solutions = new ArrayList<>();

    RowByRowPropagator(Solver solver, Workload workload, BiFunction<Solution, double[], Sensitivity> backwardPass) {
        this.solver = solver;
        this.workload = workload;
        this.backwardPass = backwardPass;
        network = workload.network().withWeights(workload.network().weights().copy());
        nodes = network.architecture().nodes();
        width = Batch.widthFor(nodes);
    }

    @Override
    public void forward(Batch batch) {
        workload.weights().copyTo(network.weights());
        solutions.clear();
        for (int row = 0; row < batch.rows(); row++) {
            Solution solution = solver.solve(batch.equation(network, row));
            solutions.add(solution);
            batch.write(solution.readout(), batch.readout(), row);
        }
    }

    @Override
    public void backward(Batch batch, LoopWeights gradient) {
        for (int row = 0; row < batch.rows(); row++) {
            Sensitivity sensitivity =
                    backwardPass.apply(solutions.get(row), batch.read(batch.readoutError(), row, nodes));
            batch.write(sensitivity.drive().data, batch.driveError(), row);
            gradient.add(sensitivity.modulations(), sensitivity.biases());
        }
    }

    @Override
    public void states(int layer, float[] into) {
        for (int row = 0; row < solutions.size(); row++) {
            DMatrixRMaj states = solutions.get(row).states();
            for (int node = 0; node < nodes; node++) {
                into[row * width + node] = (float) states.get(layer, node);
            }
        }
    }

    @Override
    public void activations(int layer, float[] into) {
        double theta = network.architecture().theta();
        for (int row = 0; row < solutions.size(); row++) {
            for (int node = 0; node < nodes; node++) {
                into[row * width + node] = (float) solutions.get(row).activation((layer * nodes + node + 1) * theta);
            }
        }
    }

    @Override
    public Propagator fork() {
        return new RowByRowPropagator(solver, workload, backwardPass);
    }
}
