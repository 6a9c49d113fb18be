package org.fitdnn.neurons.internal.formula;

import java.util.Optional;
import java.util.OptionalDouble;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.internal.kernels.formula.Equations;

/** A neuron whose rate, output and their derivatives the {@link Compiler} writes. Solvers call those directly. */
public abstract class Compiled implements GeneralNeuron, Equations.Holder {
    private static final double[] NO_STATE = {};

    final double[] parameters;
    private final double[] initial;
    private final Description description;
    private final Equations equations;

    /** What a neuron says about itself, beside its equations. */
    public record Description(
            Optional<String> portableSpec, OptionalDouble timeUnit, Optional<Calibration> calibration) {
        public static final Description NONE =
                new Description(Optional.empty(), OptionalDouble.empty(), Optional.empty());
    }

    Compiled(double[] parameters, double[] initial, Description description, Equations equations) {
        this.equations = equations;
        this.parameters = parameters.clone();
        this.initial = initial.clone();
        this.description = description;
    }

    /** The output as the f of a first-order neuron, for formulas with no state. */
    public final Nonlinearity asCurve() {
        return new Nonlinearity() {
            @Override
            public double value(double a) {
                return output(NO_STATE, a);
            }

            @Override
            public double derivative(double a) {
                double[] slope = new double[1];
                outputGradient(NO_STATE, a, slope);
                return slope[0];
            }
        };
    }

    @Override
    public final double[] initialState() {
        return initial.clone();
    }

    @Override
    public final Optional<String> portableSpec() {
        return description.portableSpec;
    }

    @Override
    public final OptionalDouble timeUnit() {
        return description.timeUnit;
    }

    @Override
    public final Optional<Calibration> calibration() {
        return description.calibration;
    }

    @Override
    public final Optional<Equations> equations() {
        return parameters.length == 0 ? Optional.of(equations) : Optional.empty();
    }
}
