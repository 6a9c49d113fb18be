package org.fitdnn.neurons.internal.device;

import java.util.Optional;
import java.util.OptionalDouble;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.neurons.internal.formula.Compiled;

/** A first-order neuron at an operating point. */
record ScaledCurve(Nonlinearity f, OperatingPoint point, Compiled.Description description) implements Nonlinearity {
    @Override
    public double value(double a) {
        return point.signal(f.value(point.drive(a)));
    }

    @Override
    public double derivative(double a) {
        return point.outputScale() * point.driveScale() * f.derivative(point.drive(a));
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
