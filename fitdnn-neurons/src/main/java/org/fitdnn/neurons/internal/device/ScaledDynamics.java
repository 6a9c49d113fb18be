package org.fitdnn.neurons.internal.device;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.neurons.internal.formula.Compiled;

/** A neuron with dynamics of its own at an operating point. It keeps its states as they are, and starts at rest. */
final class ScaledDynamics implements GeneralNeuron, Equations.Holder {
    private final GeneralNeuron device;
    private final OperatingPoint point;
    private final double pace;
    private final double[] start;
    private final Compiled.Description description;

    /** The pace is the device's own units of time in one unit of model time. */
    ScaledDynamics(GeneralNeuron device, OperatingPoint point, double pace, Compiled.Description description) {
        this.device = device;
        this.point = point;
        this.pace = pace;
        this.description = description;
        start = new Equilibrium(device)
                .rest(device.initialState(), point.bias())
                .orElseGet(device::initialState);
    }

    @Override
    public double[] initialState() {
        return start.clone();
    }

    @Override
    public void rate(double[] state, double a, double[] rate) {
        device.rate(state, point.drive(a), rate);
        for (int i = 0; i < start.length; i++) {
            rate[i] *= pace;
        }
    }

    @Override
    public double output(double[] state, double a) {
        return point.signal(device.output(state, point.drive(a)));
    }

    @Override
    public void rateJacobian(double[] state, double a, double[] jacobian) {
        device.rateJacobian(state, point.drive(a), jacobian);
        for (int row = 0; row < start.length; row++) {
            scale(jacobian, row * (start.length + 1), pace);
        }
    }

    @Override
    public void outputGradient(double[] state, double a, double[] gradient) {
        device.outputGradient(state, point.drive(a), gradient);
        scale(gradient, 0, point.outputScale());
    }

    private void scale(double[] derivatives, int from, double factor) {
        for (int i = 0; i <= start.length; i++) {
            derivatives[from + i] *= factor;
        }
        derivatives[from + start.length] *= point.driveScale();
    }

    @Override
    public Optional<Equations> equations() {
        return device instanceof Equations.Holder holder ? holder.equations().map(this::scaled) : Optional.empty();
    }

    private Equations scaled(Equations bare) {
        Terms terms = new Terms();
        int[] states = IntStream.range(0, start.length).map(terms::state).toArray();
        int drive = terms.affine(point.bias(), point.driveScale(), terms.drive());
        int output = terms.affine(-point.outputOffset(), 1, bare.writeInto(terms, states, drive, bare.output())[0]);
        return new Equations(
                terms,
                IntStream.of(bare.writeInto(terms, states, drive, bare.rates()))
                        .map(rate -> terms.affine(0, pace, rate))
                        .toArray(),
                terms.affine(0, point.outputScale(), output));
    }

    @Override
    public Optional<String> portableSpec() {
        return description.portableSpec();
    }

    @Override
    public OptionalDouble timeUnit() {
        return description.timeUnit();
    }

    @Override
    public Optional<Calibration> calibration() {
        return description.calibration();
    }
}
