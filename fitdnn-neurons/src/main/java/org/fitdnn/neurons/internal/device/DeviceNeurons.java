package org.fitdnn.neurons.internal.device;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.neuron.Equilibrium;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Integrator;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.ResponseTime;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.neurons.internal.formula.Compiled;

/** Makes a neuron of a device file: the operating point, the state of rest, and a scale for each state. */
public final class DeviceNeurons {
    private static final String TEXT = ",text=";

    private final DeviceFile file;
    private final GeneralNeuron device;
    private final List<DeviceEquations.State> states;

    DeviceNeurons(DeviceFile file) {
        this.file = file;
        device = file.with(file.parameters().stream()
                .mapToDouble(DeviceEquations.Coefficient::value)
                .toArray());
        states = file.states();
    }

    /** The neuron of a device file at the same operating point, with some parameters moved by so much, but at most halfway to a bound. */
    public static Neuron shifted(Neuron neuron, Map<String, Double> shifts) {
        String spec = neuron.portableSpec()
                .filter(portable -> portable.startsWith("device:"))
                .orElseThrow(() -> new BadInputException("only the parameters of a device file can vary"));
        DeviceFile file = new DeviceFile(Specs.unescape(spec.substring(spec.indexOf(TEXT) + TEXT.length())));
        List<String> names =
                file.parameters().stream().map(each -> each.quantity().name()).toList();
        shifts.keySet().forEach(name -> Names.find("parameter", name, names, known -> known));
        double[] values = file.parameters().stream()
                .mapToDouble(each -> Math.max(
                        (each.min() + each.value()) / 2,
                        Math.min(
                                (each.max() + each.value()) / 2,
                                each.value()
                                        + shifts.getOrDefault(each.quantity().name(), 0.0))))
                .toArray();
        return new DeviceNeurons(new DeviceFile(file.fileWith(values)))
                .create(new Knobs(neuron.operatingPoint().orElseThrow().asMap()), false);
    }

    /** Knobs that neither the file nor the overrides give are chosen, or else leave the device as it is. */
    Neuron create(Knobs overrides, boolean choose) {
        Knobs given = file.knobs().with(overrides);
        Tuning tuning = new Tuning(device, given, file.lowest(), file.highest());
        OperatingPoint point;
        double[] start;
        try {
            point = choose ? tuning.choose(starts()) : given.or(OperatingPoint.NONE);
            start = start(point.bias());
        } catch (BadInputException e) {
            file.requireValues(
                    device, starts().get(1), given.or(OperatingPoint.NONE).bias());
            throw e;
        }
        file.requireValues(device, start, point.bias());
        List<Calibration.State> scales = scales(start, point);
        boolean dynamic = !states.isEmpty();
        Calibration calibration = new Calibration(
                point, file.drive(), file.output(), scales, file.lowest(), file.highest(), List.of(), tuning.warnings);
        Compiled.Description description = new Compiled.Description(
                Optional.of("device:" + given.arguments(point, dynamic) + TEXT + Specs.escape(file.text())),
                dynamic || given.given(Knobs.TIME_UNIT).isPresent()
                        ? OptionalDouble.of(point.timeUnit())
                        : OptionalDouble.empty(),
                Optional.of(calibration));
        Compiled neuron = file.compile(point, scales).neuron(new double[0], new double[start.length], description);
        return dynamic ? neuron : new ScaledCurve(neuron.asCurve(), OperatingPoint.NONE, description);
    }

    /** Where the search for rest begins: at 0, or at 1 for formulas that divide by a state. */
    private List<double[]> starts() {
        double[] initial = device.initialState();
        return DoubleStream.of(0, 1)
                .mapToObj(guess -> IntStream.range(0, initial.length)
                        .mapToDouble(i -> states.get(i).startsAtRest() ? guess : initial[i])
                        .toArray())
                .toList();
    }

    private double[] start(double bias) {
        boolean[] held = new boolean[states.size()];
        IntStream.range(0, held.length).forEach(i -> held[i] = !states.get(i).startsAtRest());
        Equilibrium equilibrium = new Equilibrium(device, held);
        return starts().stream()
                .flatMap(guess -> equilibrium.rest(guess, bias).stream())
                .findFirst()
                .orElseThrow(() -> new BadInputException(String.format(
                        Locale.ROOT,
                        "it comes to no rest at %s = %.4g; check the signs of the rates, or give each state an initial value",
                        file.drive().name(),
                        bias)));
    }

    /** Each state counts from its start, in units of how far a step to a = ±1 moves it. */
    private List<Calibration.State> scales(double[] start, OperatingPoint point) {
        double time = ResponseTime.at(device, start, point.bias()).orElse(point.timeUnit());
        double[] moved = new double[start.length];
        Integrator integrator = Integrator.implicit(device);
        for (double drive : new double[] {point.drive(-1), point.drive(1)}) {
            double[] state = start.clone();
            for (double t = time / 100; t < 100 * time && integrator.step(state, t, t / 5, any -> drive); t *= 1.2) {
                Arrays.setAll(moved, i -> Math.max(moved[i], Math.abs(state[i] - start[i])));
            }
        }
        // A state that hardly moves keeps a scale at which its rounding errors do not show.
        return IntStream.range(0, start.length)
                .mapToObj(i -> {
                    double scale = Math.max(moved[i], 1e-3 * Math.abs(start[i]));
                    return new Calibration.State(states.get(i).quantity(), start[i], scale > 0 ? scale : 1);
                })
                .toList();
    }
}
