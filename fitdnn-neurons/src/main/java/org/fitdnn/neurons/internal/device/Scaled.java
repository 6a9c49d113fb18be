package org.fitdnn.neurons.internal.device;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.neurons.internal.formula.Compiled;

/** Puts a neuron that is written in Java, or a measured curve, at an operating point. */
public final class Scaled {
    private Scaled() {}

    /**
     * The neuron at the given knobs, with the others chosen or else left as they are.
     *
     * @param bare what is known of the neuron before it is scaled
     * @param spec makes the portable spec from the arguments that state the operating point
     */
    public static Neuron of(Neuron neuron, Calibration bare, Knobs given, boolean choose, UnaryOperator<String> spec) {
        boolean dynamic = neuron instanceof GeneralNeuron;
        GeneralNeuron device = dynamic ? (GeneralNeuron) neuron : GeneralNeuron.stateless((Nonlinearity) neuron);
        // The knob is in seconds where the neuron knows them, and the neuron's equations are in its own time.
        double seconds = neuron.timeUnit().orElse(1);
        Tuning tuning = new Tuning(device, given.inTimeUnitsOf(seconds), bare.lowest(), bare.highest());
        OperatingPoint own = choose ? tuning.choose(List.<double[]>of(device.initialState())) : OperatingPoint.NONE;
        OperatingPoint point = given.or(new OperatingPoint(
                own.bias(), own.driveScale(), own.outputOffset(), own.outputScale(), own.timeUnit() * seconds));
        boolean timed = neuron.timeUnit().isPresent()
                || (!dynamic && given.given(Knobs.TIME_UNIT).isPresent());
        Compiled.Description description = new Compiled.Description(
                Optional.of(spec.apply(given.arguments(point, dynamic))),
                timed ? OptionalDouble.of(point.timeUnit()) : OptionalDouble.empty(),
                Optional.of(new Calibration(
                        point,
                        bare.drive(),
                        bare.output(),
                        List.of(),
                        bare.lowest(),
                        bare.highest(),
                        bare.measured(),
                        Stream.concat(bare.warnings().stream(), tuning.warnings.stream())
                                .toList())));
        return dynamic
                ? new ScaledDynamics(device, point, point.timeUnit() / seconds, description)
                : new ScaledCurve((Nonlinearity) neuron, point, description);
    }
}
