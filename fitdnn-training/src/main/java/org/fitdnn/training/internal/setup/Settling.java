package org.fitdnn.training.internal.setup;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;

/** What a device does over long times, from its equations at rest. */
public final class Settling {
    /** The share of its peak gain that an AC-coupled device may keep at rest. */
    private static final double BLOCKED = 0.02;

    private Settling() {}

    /** Whether a constant drive leaves the output where it was. The device is in its own units. */
    static boolean isAcCoupled(GeneralNeuron device) {
        Equilibrium equilibrium = new Equilibrium(device);
        // On a peak of the curve the gain is 0 at every frequency, so the rest under another drive is asked too.
        return equilibrium.rest(device.initialState(), 0).stream().anyMatch(rest -> {
            double peak = DoubleStream.iterate(1e-12, rate -> rate < 1e18, rate -> rate * 2)
                    .map(rate -> Math.abs(equilibrium.gain(rest, 0, rate)))
                    .max()
                    .orElseThrow();
            return peak > 0
                    ? Math.abs(equilibrium.gain(rest, 0, 0)) < BLOCKED * peak
                    : equilibrium
                            .rest(rest, 0.1)
                            .filter(other -> device.output(other, 0.1) == device.output(rest, 0))
                            .isPresent();
        });
    }

    /** The longest time constant of a neuron's modes, in model time. Modes that never fade are left out. */
    public static double slowestTime(GeneralNeuron neuron) {
        double[] rest = neuron.initialState();
        int n = rest.length;
        double[] jacobian = new double[n * (n + 1)];
        neuron.rateJacobian(rest, 0, jacobian);
        EigenDecomposition_F64<DMatrixRMaj> modes = DecompositionFactory_DDRM.eig(n, false, false);
        boolean found = modes.decompose(CommonOps_DDRM.extract(DMatrixRMaj.wrap(n, n + 1, jacobian), 0, n, 0, n));
        return IntStream.range(0, found ? n : 0)
                .mapToDouble(i -> -modes.getEigenvalue(i).real)
                .filter(rate -> rate > 1e-12)
                .map(rate -> 1 / rate)
                .max()
                .orElse(0);
    }
}
