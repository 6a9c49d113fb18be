package org.fitdnn.hardware;

import java.util.Arrays;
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
import org.fitdnn.api.hardware.Impairment.Channel;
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

    /** @deprecated Use {@link #ofSchedule}. */
    @Deprecated
    @SuppressWarnings("InlineMeSuggester")
    public static Waveforms of(
            List<DelayEquation> equations, double timeUnit, double sampleRate, Impairment generator) {
        return ofSchedule(equations.stream().map(ScheduleEquation::of).toList(), timeUnit, sampleRate, generator);
    }

    /**
     * Samples equally long equations of one network. That of a series has many periods.
     *
     * @param timeUnit seconds per unit of model time
     * @param sampleRate samples per second
     * @param generator what quantises each channel, such as the impairment {@code drive.bits}
     */
    public static Waveforms ofSchedule(
            List<ScheduleEquation> equations, double timeUnit, double sampleRate, Impairment generator) {
        ScheduleEquation first = equations.get(0);
        Schedule schedule = first.schedule();
        double perSlot = samplesPerSlot(sampleRate, timeUnit * schedule.theta());
        if (equations.stream().anyMatch(equation -> equation.slots() != first.slots())) {
            throw new BadInputException(
                    "waveforms hold inputs side by side, and these differ in length; use --format awg");
        }
        int neurons = schedule.neurons().size();
        int columns = 1 + neurons * (equations.size() + 1) + schedule.loops().size();
        double rows = Math.ceil(perSlot * first.slots() - 1e-6);
        if (rows * columns > MOST_VALUES) {
            throw new BadInputException(
                    "the waveforms would hold more than 50 million values; lower the sample rate, or give fewer inputs");
        }
        Map<String, double[]> channels = channels(equations, generator);
        DMatrixRMaj samples = new DMatrixRMaj((int) rows, columns);
        int column = 1;
        for (double[] steps : channels.values()) {
            for (int row = 0; row < samples.numRows; row++) {
                samples.set(row, 0, row / sampleRate);
                samples.set(row, column, steps[Math.min(steps.length - 1, (int) ((row + 0.5) / perSlot))]);
            }
            column++;
        }
        return new Waveforms(
                Stream.concat(Stream.of("time"), channels.keySet().stream()).toList(), samples);
    }

    /** Each column's value in each slot. All J are quantised together, since one channel plays them. */
    private static Map<String, double[]> channels(List<ScheduleEquation> equations, Impairment generator) {
        ScheduleEquation first = equations.get(0);
        int neurons = first.schedule().neurons().size();
        int slots = first.slots();
        int inputs = equations.size();
        double[] drives = generated(
                generator.on(Channel.INPUT),
                neurons * inputs * slots,
                i -> equations.get(i / slots % inputs).drive(i / slots / inputs, i % slots));
        Map<String, double[]> channels = new LinkedHashMap<>();
        IntStream.range(0, neurons).forEach(neuron -> {
            String suffix = neurons == 1 ? "" : "_neuron" + (neuron + 1);
            for (int input = 0; input < inputs; input++) {
                int start = (neuron * inputs + input) * slots;
                channels.put(
                        (inputs == 1 ? "J" : "J_" + (input + 1)) + suffix,
                        Arrays.copyOfRange(drives, start, start + slots));
            }
            channels.put("b" + suffix, generated(generator.on(Channel.BIAS), slots, slot -> first.bias(neuron, slot)));
        });
        IntStream.range(0, first.schedule().loops().size())
                .forEach(loop -> channels.put(
                        "M_" + (loop + 1),
                        generated(generator.on(Channel.MODULATION), slots, slot -> first.modulation(loop, slot))));
        return channels;
    }

    private static double[] generated(Impairment channel, int length, IntToDoubleFunction set) {
        double[] steps = IntStream.range(0, length).mapToDouble(set).toArray();
        channel.generate(steps);
        return steps;
    }

    /**
     * The samples in one slot; a whole number if it is one but for rounding.
     *
     * @throws BadInputException if some slot would have none
     */
    public static double samplesPerSlot(double sampleRate, double slotSeconds) {
        double perSlot = sampleRate * slotSeconds;
        if (!(perSlot >= 1 - 1e-9 && Double.isFinite(perSlot))) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the sample rate must give each slot a sample: at least %.6g per second",
                    1 / slotSeconds));
        }
        return Math.abs(perSlot - Math.rint(perSlot)) < 1e-9 * perSlot ? Math.rint(perSlot) : perSlot;
    }
}
