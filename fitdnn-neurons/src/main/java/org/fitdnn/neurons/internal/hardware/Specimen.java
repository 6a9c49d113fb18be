package org.fitdnn.neurons.internal.hardware;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.network.Circuit;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.api.solver.ScheduleSensitivity;

/**
 * One manufactured copy of a profile, which {@code --device} numbers: its impairments, chained. Each has its own random
 * streams, whichever others are active. Every map from what is set to what acts has its transpose beside it.
 */
final class Specimen implements Circuit {
    private final Schedule schedule;
    private final Impairment[] chain;
    private final long[] keys;
    private final long noiseKey;
    private final boolean actsInTime;
    private final boolean mixesSteps;

    // The places in the chain that act on each value. Asking all the others would take longer than acting.
    private final int[] modulating;
    private final int[] delaying;
    private final int[] measuring;

    // What generates J, b and each M_d.
    private final Impairment[] inputChannel;
    private final Impairment[] biasChannel;
    private final Impairment[] loopChannel;

    /** The first slot with weights. The generator's channels b and M_d are idle before it. */
    private final int firstSlot;

    /** For each loop, the steps of its channel in which it is open. */
    private final int[][] openSteps;

    /** By how much the parameters of its neurons are off. */
    final Map<String, Double> shifts;

    Specimen(
            Map<String, Impairment> impairments,
            Schedule schedule,
            long serialKey,
            long seed,
            Map<String, Double> shifts) {
        this.shifts = shifts;
        this.schedule = schedule;
        noiseKey = RandomStream.key(serialKey, seed);
        List<Map.Entry<String, Impairment>> ranked = impairments.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getValue().rank()))
                .toList();
        chain = ranked.stream()
                .map(entry -> manufacture(entry.getKey(), entry.getValue(), schedule, serialKey))
                .toArray(Impairment[]::new);
        keys = ranked.stream()
                .mapToLong(entry -> RandomStream.key(noiseKey, entry.getKey()))
                .toArray();
        actsInTime = impairments.values().stream().anyMatch(Impairment::actsInTime);
        inputChannel = generating(Impairment.Channel.INPUT);
        biasChannel = generating(Impairment.Channel.BIAS);
        loopChannel = generating(Impairment.Channel.MODULATION);
        mixesSteps = !Stream.of(inputChannel, biasChannel, loopChannel)
                .flatMap(Stream::of)
                .allMatch(Impairments.BuiltIn.class::isInstance);
        modulating = actingAt(Impairment.Place.MODULATOR);
        delaying = actingAt(Impairment.Place.CLOCK);
        measuring = actingAt(Impairment.Place.DETECTOR);
        firstSlot = schedule.isPaper() ? schedule.inputNodes() : 0;
        openSteps = schedule.loops().stream()
                .map(loop -> loop.open().stream()
                        .flatMapToInt(open -> IntStream.range(open.start() - firstSlot, open.end() - firstSlot))
                        .toArray())
                .toArray(int[][]::new);
    }

    private static Impairment manufacture(String name, Impairment design, Schedule schedule, long serialKey) {
        try {
            return design.manufactureFor(schedule, new RandomStream(RandomStream.key(serialKey, name)));
        } catch (BadInputException e) {
            throw new BadInputException("the impairment " + name + " cannot be used here: " + e.getMessage(), e);
        }
    }

    private int[] actingAt(Impairment.Place place) {
        return IntStream.range(0, chain.length)
                .filter(i -> chain[i].actsAt(place))
                .toArray();
    }

    private Impairment[] generating(Impairment.Channel channel) {
        return Arrays.stream(chain)
                .map(impairment -> impairment.on(channel))
                .filter(impairment -> impairment.actsAt(Impairment.Place.GENERATOR))
                .toArray(Impairment[]::new);
    }

    Circuit circuit() {
        return actsInTime ? this : Circuit.IDEAL;
    }

    /** J of one period as the generator puts it out, in place. */
    double[] drive(double[] set) {
        return generate(inputChannel, set);
    }

    /** The transpose of {@link #drive}, in place. */
    double[] driveBack(double[] set, double[] error) {
        return generateBack(inputChannel, 0, set, error);
    }

    private static double[] generate(Impairment[] channel, double[] signal) {
        for (Impairment stage : channel) {
            stage.generate(signal);
        }
        return signal;
    }

    private static double[] generateBack(Impairment[] channel, int stage, double[] signal, double[] error) {
        if (stage + 1 < channel.length) {
            double[] next = signal.clone();
            channel[stage].generate(next);
            generateBack(channel, stage + 1, next, error);
        }
        if (stage < channel.length) {
            channel[stage].generateBack(signal, error);
        }
        return error;
    }

    /** Turns the modulations and biases that were set into those that act, in place. */
    void program(DMatrixRMaj modulations, DMatrixRMaj biases) {
        for (int neuron = 0; neuron < biases.numRows; neuron++) {
            setBiases(biases, neuron, generate(biasChannel, biasesOf(biases, neuron)));
        }
        for (int loop = 0; loop < schedule.loops().size(); loop++) {
            double[] gains = generate(loopChannel, stepsOf(modulations, loop));
            for (int i : modulating) {
                for (int slot : openSteps[loop]) {
                    gains[slot] = chain[i].modulate(loop, gains[slot]);
                }
            }
            setSteps(modulations, loop, gains);
        }
    }

    /** The transpose of {@link #program} at the values that were set, in place on the gradient. */
    void programBack(DMatrixRMaj modulations, DMatrixRMaj biases, ScheduleSensitivity gradient) {
        for (int neuron = 0; neuron < biases.numRows; neuron++) {
            setBiases(
                    gradient.biases(),
                    neuron,
                    generateBack(biasChannel, 0, biasesOf(biases, neuron), biasesOf(gradient.biases(), neuron)));
        }
        for (int loop = 0; loop < schedule.loops().size(); loop++) {
            double[] set = stepsOf(modulations, loop);
            double[] gains = generate(loopChannel, set.clone());
            double[] error = stepsOf(gradient.modulations(), loop);
            for (int i : modulating) {
                for (int slot : openSteps[loop]) {
                    error[slot] *= chain[i].modulationSlope(loop, gains[slot]);
                    gains[slot] = chain[i].modulate(loop, gains[slot]);
                }
            }
            setSteps(gradient.modulations(), loop, generateBack(loopChannel, 0, set, error));
        }
    }

    private double[] biasesOf(DMatrixRMaj biases, int neuron) {
        return Arrays.copyOfRange(biases.data, neuron * biases.numCols + firstSlot, (neuron + 1) * biases.numCols);
    }

    private void setBiases(DMatrixRMaj biases, int neuron, double[] steps) {
        System.arraycopy(steps, 0, biases.data, neuron * biases.numCols + firstSlot, steps.length);
    }

    /** The channel of one loop, with 0 where it is shut. */
    private double[] stepsOf(DMatrixRMaj modulations, int loop) {
        double[] steps = new double[schedule.period() - firstSlot];
        for (Span open : schedule.loops().get(loop).open()) {
            System.arraycopy(
                    modulations.data,
                    schedule.link(loop, open.start()),
                    steps,
                    open.start() - firstSlot,
                    open.length());
        }
        return steps;
    }

    private void setSteps(DMatrixRMaj modulations, int loop, double[] steps) {
        for (Span open : schedule.loops().get(loop).open()) {
            System.arraycopy(
                    steps,
                    open.start() - firstSlot,
                    modulations.data,
                    schedule.link(loop, open.start()),
                    open.length());
        }
    }

    /** Turns a period's read-out into what is recorded, in place. */
    double[] measure(double[] readout, long sample) {
        for (int i : measuring) {
            RandomStream random = new RandomStream(RandomStream.key(keys[i], sample));
            if (chain[i] instanceof Detectors.Detector detector) {
                detector.measureAll(readout, random);
                continue;
            }
            for (int node = 0; node < readout.length; node++) {
                readout[node] = chain[i].measure(readout[node], random);
            }
        }
        return readout;
    }

    /** Whether a step that the generator puts out may depend on other steps than its own. No built-in impairment's does. */
    boolean mixesSteps() {
        return mixesSteps;
    }

    /** Whether {@link #measureBack} changes nothing, so that the noise need not be drawn again. */
    boolean passesErrors() {
        return Arrays.stream(measuring).allMatch(i -> chain[i] instanceof Detectors.Detector);
    }

    /** The transpose of {@link #measure}, in place on the error. It overwrites the read-out. */
    double[] measureBack(double[] readout, long sample, double[] error) {
        for (int i : measuring) {
            RandomStream random = new RandomStream(RandomStream.key(keys[i], sample));
            for (int node = 0; node < readout.length; node++) {
                error[node] *= chain[i].measurementSlope(readout[node], random);
                readout[node] = chain[i].measure(readout[node], random);
            }
        }
        return error;
    }

    @Override
    public double leak(int loop) {
        double gain = 0;
        for (int i : modulating) {
            gain = chain[i].modulate(loop, gain);
        }
        return gain;
    }

    @Override
    public double delayOffset(int loop) {
        return total(impairment -> impairment.delayOffset(loop));
    }

    @Override
    public double lag() {
        return total(Impairment::lag);
    }

    @Override
    public double skew() {
        return total(Impairment::skew);
    }

    @Override
    public double processNoise() {
        return Math.sqrt(total(impairment -> Math.pow(impairment.processNoise(), 2)));
    }

    @Override
    public long noiseKey(long sample) {
        return RandomStream.key(noiseKey, sample);
    }

    @Override
    public double drift(long sample) {
        double drift = 0;
        for (int i = 0; i < chain.length; i++) {
            drift += chain[i].drift(sample, keys[i]);
        }
        return drift;
    }

    @Override
    public double[] readOffsets(long sample, int nodes) {
        double[] offsets = new double[nodes];
        for (int i : delaying) {
            RandomStream random = new RandomStream(RandomStream.key(~keys[i], sample));
            if (chain[i] instanceof Impairments.Jitter jitter) {
                jitter.addOffsets(offsets, random);
                continue;
            }
            for (int node = 0; node < nodes; node++) {
                offsets[node] += chain[i].readOffset(random);
            }
        }
        return offsets;
    }

    private double total(ToDoubleFunction<Impairment> part) {
        double total = 0;
        for (Impairment impairment : chain) {
            total += part.applyAsDouble(impairment);
        }
        return total;
    }
}
