package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Quantity;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.devices.Probe;

/** The page of {@code probe}. */
public final class ProbePage {
    private static final List<Double> STEPS = List.of(2.0, 1.0, -1.0, -2.0);
    private static final int POINTS = 500;

    private ProbePage() {}

    public static void write(Path file, String spec, Neuron neuron, Probe probe, List<String> summary) {
        Calibration known = OperatingPoints.calibration(neuron);
        double duration = probe.settlingTime();
        List<List<Probe.Reading>> steps =
                STEPS.stream().map(a -> probe.step(a, duration, POINTS)).toList();
        double seconds = neuron.timeUnit().orElse(1);
        Map<String, Object> output = panel(
                neuron.calibration().isPresent() ? known.output().label() : "x",
                steps,
                seconds,
                reading -> known.point().output(reading.x()));
        int count = neuron instanceof GeneralNeuron dynamic ? dynamic.initialState().length : 0;
        Stream<Map<String, Object>> states = IntStream.range(0, count).mapToObj(i -> {
            Calibration.State state = known.states().isEmpty()
                    ? new Calibration.State(new Quantity("state " + (i + 1), ""), 0, 1)
                    : known.states().get(i);
            return panel(
                    state.quantity().label(),
                    steps,
                    seconds,
                    reading -> state.offset() + state.scale() * reading.state().get(i));
        });
        Page.write(
                file,
                Output.record(
                        "neuron",
                        spec,
                        "summary",
                        summary,
                        "warnings",
                        known.warnings(),
                        "point",
                        known.point().asMap(),
                        "curve",
                        CurveSection.of(neuron, new double[0]),
                        "time",
                        neuron.timeUnit().isPresent() ? "time (s)" : "model time",
                        "slot",
                        probe.suggestedTheta() * seconds,
                        "steps",
                        STEPS,
                        "output",
                        output,
                        "states",
                        states.toList()),
                "curve",
                "probe");
    }

    private static Map<String, Object> panel(
            String name, List<List<Probe.Reading>> steps, double seconds, ToDoubleFunction<Probe.Reading> value) {
        return Output.record(
                "name",
                name,
                "lines",
                steps.stream()
                        .map(step -> step.stream()
                                .map(reading -> new double[] {reading.time() * seconds, value.applyAsDouble(reading)})
                                .toList())
                        .toList());
    }
}
