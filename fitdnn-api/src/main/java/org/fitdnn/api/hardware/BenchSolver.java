package org.fitdnn.api.hardware;

import java.util.Arrays;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.network.Architecture;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.network.Network;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.Sensitivity;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.solver.Workload;

/** Takes the read-out from an experiment, and everything that cannot be measured from its simulated twin. */
final class BenchSolver implements Solver {
    private final Bench bench;
    private final Solver twin;

    BenchSolver(Bench bench, Solver twin) {
        this.bench = bench;
        this.twin = twin;
    }

    @Override
    public Solution solve(DelayEquation equation) {
        double[] measured = measure(equation);
        Solution simulated = twin.solve(equation);
        return new Solution() {
            @Override
            public DelayEquation equation() {
                return equation;
            }

            @Override
            public double x(double t) {
                return simulated.x(t);
            }

            @Override
            public double[] readout() {
                return measured.clone();
            }

            @Override
            public Sensitivity adjoint(double[] readoutError) {
                return simulated.adjoint(readoutError);
            }
        };
    }

    private double[] measure(DelayEquation equation) {
        Architecture shape = equation.architecture();
        double[] x;
        synchronized (bench) {
            x = bench.play(equation);
        }
        if (x.length != shape.nodes() && x.length != shape.slots()) {
            throw new BadInputException("the bench returned " + x.length + " values, not N = " + shape.nodes()
                    + " or LN = " + shape.slots());
        }
        return Arrays.copyOfRange(x, x.length - shape.nodes(), x.length);
    }

    @Override
    public boolean hasAdjoint() {
        return twin.hasAdjoint();
    }

    @Override
    public double gainLimit() {
        return twin.gainLimit();
    }

    @Override
    public Propagator propagator(Workload workload) {
        return new Measuring(twin.propagator(workload), workload);
    }

    private final class Measuring extends ForwardingPropagator {
        private final Workload workload;
        private final Network network;

        Measuring(Propagator simulated, Workload workload) {
            super(simulated);
            this.workload = workload;
            network =
                    workload.network().withWeights(workload.network().weights().copy());
        }

        @Override
        public void forward(Batch batch) {
            super.forward(batch);
            workload.weights().copyTo(network.weights());
            for (int row = 0; row < batch.rows(); row++) {
                batch.write(measure(batch.equation(network, row)), batch.readout(), row);
            }
        }

        @Override
        public Propagator fork() {
            return new Measuring(delegate().fork(), workload);
        }
    }
}
