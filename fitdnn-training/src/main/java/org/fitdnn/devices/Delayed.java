package org.fitdnn.devices;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Quantity;

/**
 * A device whose response is recorded later than its drive, as behind a longer cable. The delay is one more parameter, the last,
 * which the {@link Simulator} reads. It counts samples, and is what remains once the trace has been {@link Trace#aligned aligned}.
 *
 * @param device the equations themselves
 * @param samples the delay to start from
 * @param fit whether a fit may change it
 */
record Delayed(DeviceEquations device, double samples, boolean fit) implements DeviceEquations {
    /** No parameter of a file can have this name. */
    static final String NAME = "the delay";

    private static final int MOST_LAG = 4_000;
    private static final int COMPARED_SAMPLES = 16_000;

    /** A delay is fitted within so many samples of where it starts. */
    static final int REACH = 16;

    /**
     * By how many samples the changes of the response follow those of another signal most closely, with either sign. A periodic
     * signal has many such lags, of which the shortest is taken.
     */
    static int lag(Trace trace, IntToDoubleFunction leading) {
        int size = Math.min(trace.size(), COMPARED_SAMPLES) - 1;
        double[] first = IntStream.range(0, size)
                .mapToDouble(i -> leading.applyAsDouble(i + 1) - leading.applyAsDouble(i))
                .toArray();
        double[] second = IntStream.range(0, size)
                .mapToDouble(i -> trace.response(i + 1) - trace.response(i))
                .toArray();
        int reach = Math.min(MOST_LAG, size / 4);
        double[] overlaps = new double[2 * reach + 1];
        for (int lag = -reach; lag <= reach; lag++) {
            double sum = 0;
            for (int i = Math.max(0, -lag); i < Math.min(size, size - lag); i++) {
                sum += first[i] * second[i + lag];
            }
            overlaps[lag + reach] = Math.abs(sum);
        }
        return IntStream.rangeClosed(-reach, reach)
                .boxed()
                .max(Comparator.comparingDouble(
                                (Integer lag) -> overlaps[lag + reach] * (1 - 0.1 * Math.abs(lag) / (reach + 1)))
                        .thenComparing(lag -> -Math.abs(lag)))
                .orElseThrow();
    }

    @Override
    public List<Coefficient> parameters() {
        Coefficient delay =
                new Coefficient(new Quantity(NAME, "samples"), samples, fit, samples - REACH, samples + REACH);
        return Stream.concat(device.parameters().stream(), Stream.of(delay)).toList();
    }

    @Override
    public GeneralNeuron with(double[] values) {
        return device.with(Arrays.copyOf(values, values.length - 1));
    }

    @Override
    public String fileWith(double[] values) {
        return device.fileWith(Arrays.copyOf(values, values.length - 1));
    }

    @Override
    public Quantity drive() {
        return device.drive();
    }

    @Override
    public Quantity output() {
        return device.output();
    }

    @Override
    public List<State> states() {
        return device.states();
    }
}
