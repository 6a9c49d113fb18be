package org.fitdnn.hardware;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;

/**
 * The signals to load into a generator. A sample is held until the next, and has the value of the slot that holds its
 * middle.
 *
 * @param columns {@code time}, a J for each input, {@code b}, and {@code M_1} to {@code M_D}. With several neurons, each
 *     has its own J and b, whose names end in {@code _neuron1} and so on
 * @param samples one row for each sample; its time is in seconds
 */
public record Waveforms(List<String> columns, DMatrixRMaj samples) {
    private static final double MOST_VALUES = 5e7;

    /**
     * Samples the equations of one network for one or more inputs.
     *
     * @param timeUnit seconds per unit of model time
     * @param sampleRate samples per second
     * @param generator what quantises each channel, such as the impairment {@code drive.bits}
     */
    public static Waveforms of(
            List<DelayEquation> equations, double timeUnit, double sampleRate, Impairment generator) {
        return ofSchedule(equations.stream().map(ScheduleEquation::of).toList(), timeUnit, sampleRate, generator);
    }

    /** The same for any schedule. The equations are equally long; that of a series has many periods. */
    public static Waveforms ofSchedule(
            List<ScheduleEquation> equations, double timeUnit, double sampleRate, Impairment generator) {
        ScheduleEquation first = equations.get(0);
        Schedule schedule = first.schedule();
        double perSlot = sampleRate * timeUnit * schedule.theta();
        if (!(perSlot >= 1 - 1e-9)) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the sample rate must give each slot a sample: at least %.6g per second",
                    1 / (timeUnit * schedule.theta())));
        }
        Map<String, IntToDoubleFunction> channels = new LinkedHashMap<>();
        IntStream.range(0, schedule.neurons().size()).forEach(neuron -> {
            String suffix = schedule.neurons().size() == 1 ? "" : "_neuron" + (neuron + 1);
            IntStream.range(0, equations.size())
                    .forEach(i -> channels.put(
                            (equations.size() == 1 ? "J" : "J_" + (i + 1)) + suffix,
                            slot -> equations.get(i).drive(neuron, slot)));
            channels.put("b" + suffix, slot -> first.bias(neuron, slot));
        });
        IntStream.range(0, schedule.loops().size())
                .forEach(loop -> channels.put("M_" + (loop + 1), slot -> first.modulation(loop, slot)));
        double rows = Math.ceil(perSlot * first.slots() - 1e-6);
        if (rows * (channels.size() + 1) > MOST_VALUES) {
            throw new BadInputException(
                    "the waveforms would hold more than 50 million values; lower the sample rate, or give fewer inputs");
        }
        DMatrixRMaj samples = new DMatrixRMaj((int) rows, channels.size() + 1);
        int column = 1;
        for (IntToDoubleFunction channel : channels.values()) {
            double[] steps =
                    IntStream.range(0, first.slots()).mapToDouble(channel).toArray();
            generator.generate(steps);
            for (int row = 0; row < samples.numRows; row++) {
                samples.set(row, 0, row / sampleRate);
                samples.set(row, column, steps[Math.min(steps.length - 1, (int) ((row + 0.5) / perSlot))]);
            }
            column++;
        }
        return new Waveforms(
                Stream.concat(Stream.of("time"), channels.keySet().stream()).toList(), samples);
    }
}
