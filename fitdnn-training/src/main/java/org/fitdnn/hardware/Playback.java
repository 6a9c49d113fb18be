package org.fitdnn.hardware;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.internal.setup.LabChoice;
import org.fitdnn.training.internal.setup.Settling;

/**
 * What a lab's generator plays for some rows, in volts at each port. In order, it plays:
 *
 * <ol>
 *   <li>a pseudo-random burst with the loops shut, by which a recording can be placed;
 *   <li>a lead of rows, during which the bench settles;
 *   <li>the rows themselves;
 *   <li>a short tail, so that a recording that lags still holds the last row;
 *   <li>one silent slot.
 * </ol>
 *
 * <p>Each channel's volts lie on the generator's levels, which are spread evenly from its lowest value to its highest.
 */
public final class Playback {
    /** The channel that carries J + b to the summing point. The others are M_1, M_2 and so on. */
    public static final String DRIVE = "drive";

    /** The files that {@link #save} writes. */
    public static final List<String> FILES = List.of("model.safetensors", "rows.csv");

    /** The burst begins with one round of a shift register of seven bits, which is the same in every playback. */
    static final int COMMON_SLOTS = 127;

    /** It ends with a fingerprint of the weights and the rows, which tells a recording of another playback. */
    public static final int BURST_SLOTS = COMMON_SLOTS + Long.SIZE;

    private static final int TAIL_SLOTS = 64;
    private static final int MOST_LEAD_SLOTS = 200_000;
    private static final double MOST_SAMPLES = 1e8;

    private final Model model;
    private final Lab lab;
    private final PlayedRows played;
    private final OperatingPoint point;
    private final int[] firstSlots;
    private final int slots;

    private final List<Channel> channels = new ArrayList<>();

    private Playback(Model model, Lab lab, PlayedRows played) {
        this.model = model;
        this.lab = lab;
        this.played = played;
        point = LabChoice.pointOf(model);
        int[] runs = Playlist.runStarts(model, played);
        double all = BURST_SLOTS + 1 + (double) played.size() * slotsPerRow(model) + (double) runs.length * pause();
        if (all * lab.samplesPerSlot() > MOST_SAMPLES) {
            throw new BadInputException("each channel would hold more than 100 million samples; give fewer rows");
        }
        slots = (int) all;
        firstSlots = new int[played.size()];
        for (int row = 0, slot = BURST_SLOTS; row < played.size(); slot += slotsPerRow(model), row++) {
            slot += row > 0 && Arrays.binarySearch(runs, row) >= 0 ? pause() : 0;
            firstSlots[row] = slot;
        }
        channels.add(Channel.ofDrive(lab, drive()));
        IntStream.range(0, lab.loops().size()).forEach(loop -> channels.add(control(loop)));
    }

    /**
     * For rows in the user's units, with or without targets. The pause between samples or sequences is that of the model's settings.
     *
     * @throws BadInputException if the model has no lab, or the volts exceed the generator's range
     */
    public static Playback of(Fitdnn fitdnn, Model model, Dataset rows) {
        Lab lab = labOf(fitdnn, model);
        if (rows.size() == 0) {
            throw new BadInputException("there is no input to play");
        }
        model.requireRoomForPause(model.settings().get(Options.PAUSE));
        double perRow = slotsPerRow(model);
        Playback playback = new Playback(
                model,
                lab,
                PlayedRows.of(
                        model,
                        rows.encoded(model.schema().encoding()),
                        (int) Math.ceil(Math.min(MOST_LEAD_SLOTS, settlingSlots(model)) / perRow),
                        (int) Math.ceil(TAIL_SLOTS / perRow)));
        playback.requireWithinRange();
        return playback;
    }

    /** For every row of a file, read as the model reads its inputs, and with their targets if the file has any. */
    public static Playback of(Fitdnn fitdnn, Model model, Path file) {
        return of(fitdnn, model, TargetedRows.read(fitdnn, model, file));
    }

    /** Opens the folder of an export, or any other into which one was {@link #save saved}. */
    public static Playback open(Fitdnn fitdnn, Path folder) {
        if (!FILES.stream().map(folder::resolve).allMatch(Files::isRegularFile)) {
            throw new BadInputException(folder + " is not a folder that export --format volts wrote: it needs "
                    + String.join(" and ", FILES));
        }
        Model model = fitdnn.open(folder.resolve(FILES.get(0)));
        return new Playback(model, labOf(fitdnn, model), PlayedRows.read(model, folder.resolve(FILES.get(1))));
    }

    /** Keeps the model and the rows, from which all else follows. */
    public void save(Fitdnn fitdnn, Path folder) {
        fitdnn.save(model, folder.resolve(FILES.get(0)));
        played.write(folder.resolve(FILES.get(1)));
    }

    private static Lab labOf(Fitdnn fitdnn, Model model) {
        return Labs.of(fitdnn, model)
                .orElseThrow(() -> new BadInputException(
                        "volts need a model that was trained for a lab; train with --lab, or export --format awg"));
    }

    private static int slotsPerRow(Model model) {
        return model.periodsPerSample() * model.schedule().period();
    }

    /** Three times the device's slowest time constant, or three rounds of the longest loop. */
    private static double settlingSlots(Model model) {
        double device =
                Settling.slowestTime((GeneralNeuron) model.scheduled().neurons().get(0))
                        / model.schedule().theta();
        return 3 * model.schedule().loops().stream().mapToDouble(Loop::delay).reduce(device, Math::max);
    }

    private double[] drive() {
        double[] a = new double[slots];
        for (int row = 0; row < played.size(); row++) {
            ScheduleEquation set = model.equationOf(List.of(played.input(row)), 0);
            double most = limit("drive.input-range");
            for (int slot = 0; slot < set.slots(); slot++) {
                a[firstSlots[row] + slot] = Math.max(-most, Math.min(most, set.drive(0, slot))) + set.bias(0, slot);
            }
        }
        double height = Math.min(1, limit("drive.input-range"));
        long fingerprint = fingerprint();
        for (int slot = 0, register = 1; slot < BURST_SLOTS; slot++) {
            register = (register << 1 | ((register >> 6 ^ register >> 5) & 1)) & COMMON_SLOTS;
            long bits = slot < COMMON_SLOTS ? register : fingerprint >> (slot - COMMON_SLOTS);
            a[slot] = (bits & 1) == 1 ? height : -height;
        }
        return Arrays.stream(a).map(point::drive).toArray();
    }

    /** Of all that is played, in float32 as a model file keeps it. */
    private long fingerprint() {
        Parameters weights = model.scheduled().parameters();
        return DoubleStream.concat(
                        Stream.of(weights.input(), weights.modulations(), weights.biases())
                                .flatMapToDouble(block -> Arrays.stream(block.data)),
                        IntStream.range(0, played.size())
                                .mapToObj(played::input)
                                .flatMapToDouble(Arrays::stream))
                .mapToLong(value -> Float.floatToIntBits((float) value + 0f))
                .reduce(0, RandomStream::key);
    }

    private double limit(String key) {
        return Double.parseDouble(model.settings().asMap().getOrDefault("hardware." + key, "Infinity"));
    }

    private Channel control(int loop) {
        Lab.Control control = lab.loops().get(loop).control();
        ScheduleEquation set = model.equationOf(List.of(played.input(0)), 0);
        double[] inRow = IntStream.range(0, set.slots())
                .mapToDouble(slot -> control.volts(set.modulation(loop, slot)))
                .toArray();
        double[] volts = new double[slots];
        Arrays.fill(volts, control.volts(0));
        Arrays.stream(firstSlots).forEach(first -> System.arraycopy(inRow, 0, volts, first, inRow.length));
        return Channel.ofModulator(lab, control, volts);
    }

    private void requireWithinRange() {
        DoubleSummaryStatistics span = Arrays.stream(channels.get(0).bySlot).summaryStatistics();
        double slack = 1e-6 * (span.getMax() - span.getMin());
        if (lab.figure("generator.range.1")
                        .filter(low -> span.getMin() < low.value() - slack)
                        .isPresent()
                || lab.figure("generator.range.2")
                        .filter(high -> span.getMax() > high.value() + slack)
                        .isPresent()) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the drive runs from %.4g to %.4g, beyond generator.range; train on with --init in this lab",
                    span.getMin(),
                    span.getMax()));
        }
    }

    public Model model() {
        return model;
    }

    public Lab lab() {
        return lab;
    }

    /** The user's rows. Their goal is none if no row has a target. */
    public Dataset rows() {
        return played.steps(IntStream.range(played.lead, played.lead + played.own));
    }

    /** The lead and then the user's rows. The lead has no targets. */
    public Dataset rowsAfterLead() {
        return played.steps(IntStream.range(0, played.lead + played.own));
    }

    public int leadRows() {
        return played.lead;
    }

    /** Whether the lead is long enough for the device's slowest mode. It is cut at 200,000 slots. */
    public boolean settles() {
        return settlingSlots(model) <= MOST_LEAD_SLOTS;
    }

    /** The slots of each channel. */
    public int slots() {
        return slots;
    }

    /** How many of the user's first rows could be played with so many samples in a channel. */
    public int rowsWithin(Fitdnn fitdnn, long samples) {
        int fitting = 0;
        int tooMany = 1 + (int) Math.min(played.own, samples / lab.samplesPerSlot() / slotsPerRow());
        while (tooMany - fitting > 1) {
            int tried = (fitting + tooMany) / 2;
            if (of(fitdnn, model, rows().steps(IntStream.range(0, tried))).slots <= samples / lab.samplesPerSlot()) {
                fitting = tried;
            } else {
                tooMany = tried;
            }
        }
        return fitting;
    }

    /** The slots of a sample, a picture or a step. */
    public int slotsPerRow() {
        return slotsPerRow(model);
    }

    /** The silent slots after each sample or sequence. */
    public int pause() {
        return model.settings().get(Options.PAUSE);
    }

    /** The slot in which one of the user's rows begins. The lead's rows have the numbers below 0. */
    public int firstSlot(int row) {
        return firstSlots[played.lead + row];
    }

    /** The slot after the last of the user's rows. */
    int endSlot() {
        return firstSlot(played.own - 1) + slotsPerRow();
    }

    /** After so many slots the biases and modulations repeat, but for a pause between sequences. */
    int stride() {
        return slotsPerRow() + (model.takesSteps() ? 0 : pause());
    }

    static String nameOf(int channel) {
        return channel == 0 ? DRIVE : "M_" + channel;
    }

    /** {@link #DRIVE}, and then {@code M_1}, {@code M_2} and so on. */
    public List<String> names() {
        return IntStream.range(0, channels.size()).mapToObj(Playback::nameOf).toList();
    }

    /** A channel's volts in each slot. The first samples of a modulator's slot may differ from them, to shape its edge. */
    public double[] bySlot(String channel) {
        return channels.get(names().indexOf(channel)).bySlot.clone();
    }

    /** A channel's volts in each sample. */
    public DoubleStream samples(String channel) {
        return channels.get(names().indexOf(channel)).samples();
    }

    /** For each channel, the volts of every sample. */
    public Map<String, double[]> volts() {
        Map<String, double[]> volts = new LinkedHashMap<>();
        names().forEach(name -> volts.put(name, samples(name).toArray()));
        return volts;
    }

    /** The distance between two levels of the drive, in units of a; 0 if the lab gives no bits. */
    double driveStep() {
        return channels.get(0).step / Math.abs(point.driveScale());
    }

    /** The model with each M_d as the generator's levels leave it. */
    Model withPlayedModulations() {
        Parameters weights = model.scheduled().parameters().copy();
        model.schedule().forEachOpenSpan((loop, open, link) -> {
            Lab.Control control = lab.loops().get(loop).control();
            for (int i = 0; i < open.length(); i++) {
                weights.modulations()
                        .set(
                                link + i,
                                control.setting(channels.get(loop + 1).bySlot[firstSlots[0] + open.start() + i]));
            }
        });
        return model.withScheduled(model.scheduled().withParameters(weights));
    }

    /**
     * The very volts that are played in some slots, as one period of an equation in which every slot is a node. Solve it with the
     * twin's own solver. A later stretch goes on {@link ScheduleEquation#after after} the history of the one before.
     *
     * @param twin the model, or the same one {@link Labs#moved moved} to another lab
     */
    public ScheduleEquation equation(Model twin, int fromSlot, int toSlot) {
        return equation(twin, signals(lab, point, slices(bySlot(), fromSlot, toSlot)), 0, toSlot - fromSlot);
    }

    static ScheduleEquation equation(Model twin, List<double[]> signals, int fromSlot, int toSlot) {
        List<double[]> own = slices(signals, fromSlot, toSlot);
        return Playlist.unrolled(twin.scheduled(), own.subList(0, 1), own.subList(0, 1), own.subList(1, own.size()));
    }

    private static List<double[]> slices(List<double[]> all, int from, int to) {
        return all.stream().map(each -> Arrays.copyOfRange(each, from, to)).toList();
    }

    List<double[]> signals() {
        return signals(lab, point, bySlot());
    }

    private List<double[]> bySlot() {
        return channels.stream().map(channel -> channel.bySlot).toList();
    }

    /** From the volts in each slot to J, which b equals, and each M_d. J and b may each be limited to half of the generator's range. */
    static List<double[]> signals(Lab lab, OperatingPoint point, List<double[]> volts) {
        List<double[]> signals = new ArrayList<>();
        signals.add(Arrays.stream(volts.get(0))
                .map(each -> point.activation(each) / 2)
                .toArray());
        for (Lab.Loop loop : lab.loops()) {
            Map<Double, Double> known = new HashMap<>();
            signals.add(Arrays.stream(volts.get(signals.size()))
                    .map(each -> known.computeIfAbsent(each, loop.control()::setting))
                    .toArray());
        }
        return signals;
    }
}
