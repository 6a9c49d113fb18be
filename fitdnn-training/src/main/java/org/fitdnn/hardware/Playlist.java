package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Impairment.Channel;
import org.fitdnn.api.hardware.Levels;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.training.Model;
import org.fitdnn.training.internal.engine.BackToBack;

/**
 * What a generator plays for some inputs, one after another and slot by slot. A <em>run</em> is a sample, a picture or a
 * sequence; a pause follows each, in which all channels are 0. Each channel has one full scale throughout.
 */
public final class Playlist {
    /**
     * One channel of the generator.
     *
     * @param name J, b or M_d. With several neurons, J and b end in {@code _neuron1} and so on
     * @param kind which of the three it is
     * @param index its neuron, or for M_d its loop
     * @param levels what it can put out
     */
    public record Track(String name, Channel kind, int index, Levels levels) {}

    private static final long MOST_SLOTS = 100_000_000;

    private final List<ScheduleEquation> runs;
    private final int slotsPerInput;
    private final int pause;
    private final int slots;
    private final double inputPeak;
    private final List<Track> tracks = new ArrayList<>();

    /**
     * For inputs in the user's units.
     *
     * @param pause in slots
     */
    public Playlist(Model model, Dataset inputs, BenchSetup bench, int pause) {
        Schedule schedule = model.schedule();
        if (inputs.size() == 0) {
            throw new BadInputException("there is no input to play");
        }
        model.requireRoomForPause(pause);
        this.pause = pause;
        runs = runsOf(model, inputs);
        slotsPerInput = model.periodsPerSample() * schedule.period();
        long all = (long) inputs.size() * slotsPerInput + (long) runs.size() * pause;
        if (all > MOST_SLOTS) {
            throw new BadInputException("that would be more than 100 million slots; give fewer inputs");
        }
        slots = (int) all;
        inputPeak = inputPeak(model, inputs);

        Parameters weights = model.scheduled().parameters();
        int neurons = schedule.neurons().size();
        for (int neuron = 0; neuron < neurons; neuron++) {
            String suffix = neurons == 1 ? "" : "_neuron" + (neuron + 1);
            tracks.add(new Track("J" + suffix, Channel.INPUT, neuron, bench.levels(Channel.INPUT, inputPeak)));
            tracks.add(new Track(
                    "b" + suffix, Channel.BIAS, neuron, bench.levels(Channel.BIAS, peak(weights.biases(), neuron))));
        }
        DMatrixRMaj gains = weights.modulationsBySlot(schedule);
        for (int loop = 0; loop < gains.numRows; loop++) {
            tracks.add(new Track(
                    "M_" + (loop + 1), Channel.MODULATION, loop, bench.levels(Channel.MODULATION, peak(gains, loop))));
        }
    }

    private static List<ScheduleEquation> runsOf(Model model, Dataset inputs) {
        int[] starts = runStarts(model, inputs);
        return IntStream.range(0, starts.length)
                .mapToObj(run -> model.equationOf(
                        IntStream.range(starts[run], run + 1 < starts.length ? starts[run + 1] : inputs.size())
                                .mapToObj(inputs::input)
                                .toList(),
                        0))
                .toList();
    }

    /** The first row of each run. */
    static int[] runStarts(Model model, Dataset inputs) {
        if (!model.takesSteps()) {
            return IntStream.range(0, inputs.size()).toArray();
        }
        return inputs.sequenceStarts().length == 0 ? new int[1] : inputs.sequenceStarts();
    }

    /** The largest |J| that any of these inputs gives. */
    static double inputPeak(Model model, Dataset inputs) {
        return IntStream.range(0, inputs.size())
                .boxed()
                .flatMap(row -> model.equationOf(List.of(inputs.input(row)), 0).drives().stream())
                .flatMapToDouble(Arrays::stream)
                .map(Math::abs)
                .max()
                .orElse(0);
    }

    private static double peak(DMatrixRMaj signals, int row) {
        return CommonOps_DDRM.elementMaxAbs(CommonOps_DDRM.extractRow(signals, row, null));
    }

    public List<Track> tracks() {
        return List.copyOf(tracks);
    }

    /** The equation of each run, from rest and before quantisation. */
    public List<ScheduleEquation> runs() {
        return runs;
    }

    /** The slots of all runs and pauses. */
    public int slots() {
        return slots;
    }

    /** The slots of one sample, picture or step. */
    public int slotsPerInput() {
        return slotsPerInput;
    }

    public int pause() {
        return pause;
    }

    /** The largest |J|, which is clipped if it exceeds the {@link #inputRange}. */
    public double inputPeak() {
        return inputPeak;
    }

    /** The full scale of J. */
    public double inputRange() {
        return tracks.get(0).levels().fullScale();
    }

    /** A channel's code in each slot. */
    public long[] codes(Track track) {
        return Arrays.stream(values(track)).mapToLong(track.levels()::code).toArray();
    }

    private double[] values(Track track) {
        double[] values = new double[slots];
        int start = 0;
        for (ScheduleEquation run : runs) {
            for (int slot = 0; slot < run.slots(); slot++) {
                values[start + slot] = switch (track.kind()) {
                    case INPUT -> run.drive(track.index(), slot);
                    case BIAS -> run.bias(track.index(), slot);
                    case MODULATION -> run.modulation(track.index(), slot);
                };
            }
            start += run.slots() + pause;
        }
        return values;
    }

    private List<double[]> signals(Channel kind) {
        return tracks.stream()
                .filter(track -> track.kind() == kind)
                .map(this::values)
                .toList();
    }

    /** 1 in the first slot of each input, and 0 elsewhere. */
    public long[] marker() {
        long[] marker = new long[slots];
        int start = 0;
        for (ScheduleEquation run : runs) {
            for (int slot = 0; slot < run.slots(); slot += slotsPerInput) {
                marker[start + slot] = 1;
            }
            start += run.slots() + pause;
        }
        return marker;
    }

    /** All of it as one equation, in which each run meets the state that the one before left. */
    public ScheduleEquation asOneRun() {
        ScheduledNetwork network = runs.get(0).network();
        if (network.schedule().carry() && pause > 0) {
            return unrolled(network, signals(Channel.INPUT), signals(Channel.BIAS), signals(Channel.MODULATION));
        }
        return new ScheduleEquation(
                network.schedule().carry() ? network : BackToBack.carried(network, pause),
                runs.stream().flatMap(run -> run.drives().stream()).toList(),
                0);
    }

    /** A network's neurons and loops under any signals, as one period: J and b of each neuron, and M_d of each loop, in each slot. */
    static ScheduleEquation unrolled(
            ScheduledNetwork network, List<double[]> drives, List<double[]> biases, List<double[]> gains) {
        int length = drives.get(0).length;
        ScheduleBuilder builder = Schedule.builder(length, 1, 1)
                .theta(network.schedule().theta())
                .neurons(network.schedule().neurons())
                .carry(true);
        network.schedule().loops().forEach(loop -> builder.loop(loop.from(), loop.to(), loop.delay()));
        IntStream.range(0, drives.size())
                .forEach(neuron -> builder.input(neuron, 0, length).readout(neuron, 0, length));
        Schedule schedule = builder.build();
        Parameters weights = Parameters.zeros(schedule);
        weights.biases().setData(biases.stream().flatMapToDouble(Arrays::stream).toArray());
        schedule.forEachOpenSpan(
                (loop, open, link) -> System.arraycopy(gains.get(loop), 0, weights.modulations().data, link, length));
        return new ScheduleEquation(
                ScheduledNetwork.of(schedule, network.neurons(), weights),
                List.of(drives.stream().flatMapToDouble(Arrays::stream).toArray()),
                0);
    }
}
