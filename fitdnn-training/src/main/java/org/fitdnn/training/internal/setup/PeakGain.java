package org.fitdnn.training.internal.setup;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;

/**
 * How much a neuron at rest amplifies a faint sine, at the frequency that it likes best. With small changes that obey
 * s′ = As + Ba and x = Cs + Da, this is the largest |C (iω − A)⁻¹ B + D|. A loop whose gain times this is below 1
 * cannot oscillate, whatever its delay.
 */
final class PeakGain {
    private final int n;
    private final double[] rates;
    private final double[] output;

    private PeakGain(GeneralNeuron neuron) {
        double[] start = neuron.initialState();
        double[] rest = new Equilibrium(neuron).rest(start, 0).orElse(start);
        n = rest.length;
        rates = new double[n * (n + 1)];
        output = new double[n + 1];
        neuron.rateJacobian(rest, 0, rates);
        neuron.outputGradient(rest, 0, output);
    }

    /** Over six decades of ω around the neuron's rate, and at its resonances, which may be too sharp for any grid. */
    static double of(GeneralNeuron neuron, double rate) {
        PeakGain linear = new PeakGain(neuron);
        return DoubleStream.concat(
                        DoubleStream.iterate(rate / 1e3, omega -> omega < rate * 1e3, omega -> omega * 1.05),
                        linear.resonances())
                .map(linear::gain)
                .filter(Double::isFinite)
                .max()
                .orElse(0);
    }

    private DoubleStream resonances() {
        DMatrixRMaj a = CommonOps_DDRM.extract(DMatrixRMaj.wrap(n, n + 1, rates), 0, n, 0, n);
        EigenDecomposition_F64<DMatrixRMaj> modes = DecompositionFactory_DDRM.eig(n, false);
        return IntStream.range(0, modes.decompose(a) ? n : 0)
                .mapToDouble(i -> modes.getEigenvalue(i).imaginary)
                .filter(omega -> omega > 0);
    }

    /** Solves (iω − A) s = B, with the real parts of s above the imaginary ones. */
    private double gain(double omega) {
        DMatrixRMaj system = new DMatrixRMaj(2 * n, 2 * n);
        DMatrixRMaj drive = new DMatrixRMaj(2 * n, 1);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                system.set(i, j, -rates[i * (n + 1) + j]);
                system.set(n + i, n + j, -rates[i * (n + 1) + j]);
            }
            system.set(i, n + i, -omega);
            system.set(n + i, i, omega);
            drive.set(i, rates[i * (n + 1) + n]);
        }
        DMatrixRMaj state = drive.createLike();
        if (!CommonOps_DDRM.solve(system, drive, state)) {
            return Double.NaN;
        }
        double real = output[n];
        double imaginary = 0;
        for (int i = 0; i < n; i++) {
            real += output[i] * state.get(i);
            imaginary += output[i] * state.get(n + i);
        }
        return Math.hypot(real, imaginary);
    }
}
