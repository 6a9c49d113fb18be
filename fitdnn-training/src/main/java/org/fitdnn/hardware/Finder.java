package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;

/** Finds a playback in a recording by what its twin puts out, or says why it is not there. */
final class Finder {
    /** Correlations that chance does not reach: with the burst, and with a longer stretch of rows. */
    private static final double LIKE_THE_BURST = 0.7;

    private static final double LIKE_THE_ROWS = 0.5;
    private static final int ROW_SLOTS = 400;
    private static final int CHECKED_SLOTS = 2000;

    /** The recording is tried at so many places in each slot. */
    private static final int PLACES = 3;

    /** Of the samples, so many may be cut off before the recording is refused, and so many without a word. */
    private static final double MOST_CLIPPED = 0.01;

    private static final double HARMLESSLY_CLIPPED = 5e-4;

    private final Playback playback;
    private final Capture capture;
    private final double slotSeconds;
    private final double[] twin;

    /** The slots of the user's rows. */
    private final int first;

    private final int end;

    /** Some slots of the twin, as they were found. The placement is right at the pivot. */
    private record Match(Placement placement, int pivot) {}

    /** The twin gives the output in every slot. */
    Finder(Playback playback, Capture capture, double[] twin) {
        this.playback = playback;
        this.capture = capture;
        this.twin = twin;
        slotSeconds = playback.lab().slotSeconds();
        first = playback.firstSlot(0);
        end = playback.endSlot();
    }

    /** @throws BadInputException if the recording does not hold all rows of this playback, as the device put them out */
    Placement find() {
        if (capture.step() > 1.001 * slotSeconds) {
            throw refusal(
                    "the recording has a sample every %.3g s, and a slot lasts %.3g s. Record faster, or give its times in seconds",
                    capture.step(), slotSeconds);
        }
        Optional<Match> burst = search(0, Playback.COMMON_SLOTS, 0, LIKE_THE_BURST);
        // A generator that repeats its waveform may have been caught with the rows before the burst.
        Match match = burst.filter(found -> found.placement.endSlot() >= end)
                .or(() -> searchRows(first).filter(found -> burst.isEmpty() || found.placement.endSlot() >= end))
                .or(() -> burst)
                .or(() -> searchRows(Math.max(first, end - ROW_SLOTS)))
                .orElseThrow(this::notFound);
        requireOutputOfThisExport(match);
        Placement placement = match.placement.followed(twin, match.pivot, 0);
        requireAllRows(placement);
        return placement;
    }

    private Optional<Match> searchRows(int from) {
        return search(
                from, Math.min(ROW_SLOTS, twin.length - playback.stride() - from), playback.stride(), LIKE_THE_ROWS);
    }

    /** With a stride, the changes from row to row are compared, since all rows share their biases and modulations. */
    private Optional<Match> search(int from, int length, int stride, double least) {
        double[] wanted = Placement.standardised(changes(slot -> twin[(int) slot], from, length, stride));
        float[] grid = new float[Math.max(0, (int) (PLACES * (capture.duration() / slotSeconds - stride)))];
        Placement origin = new Placement(capture, -slotSeconds, slotSeconds);
        for (int i = 0; i < grid.length; i++) {
            double slot = (double) i / PLACES;
            grid[i] = (float)
                    (stride == 0
                            ? origin.node(slot) - capture.volts(0)
                            : origin.node(slot + stride) - origin.node(slot));
        }
        int best = -1;
        double highest = least;
        // The search ends with the first playback that it meets.
        for (int i = 0;
                i + PLACES * (length - 1) < grid.length && (best < 0 || i < best + PLACES * (end - from));
                i++) {
            double likeness = Math.abs(likeness(grid, i, wanted));
            if (likeness > highest) {
                best = i;
                highest = likeness;
            }
        }
        return best < 0
                ? Optional.empty()
                : Optional.of(new Match(origin.moved(0, (double) best / PLACES - from, 0), from + length / 2));
    }

    private static double likeness(float[] grid, int at, double[] standardised) {
        double sum = 0;
        double squares = 0;
        double product = 0;
        for (int k = 0; k < standardised.length; k++) {
            double value = grid[at + PLACES * k];
            sum += value;
            squares += value * value;
            product += value * standardised[k];
        }
        double variation = standardised.length * squares - sum * sum;
        return variation > 1e-9 * sum * sum ? product / Math.sqrt(variation) : 0;
    }

    private static double[] changes(DoubleUnaryOperator signal, int from, int length, int stride) {
        return IntStream.range(from, from + length)
                .mapToDouble(slot -> stride == 0
                        ? signal.applyAsDouble(slot)
                        : signal.applyAsDouble(slot + stride) - signal.applyAsDouble(slot))
                .toArray();
    }

    private static double correlation(double[] one, double[] other) {
        double[] x = Placement.standardised(one);
        double[] y = Placement.standardised(other);
        return IntStream.range(0, x.length)
                .mapToDouble(i -> x[i] * y[i])
                .average()
                .orElse(0);
    }

    private void requireOutputOfThisExport(Match match) {
        Placement placement = match.placement;
        int from = Math.max(Math.max(0, placement.firstSlot()), match.pivot - CHECKED_SLOTS / 2);
        int to = Math.min(Math.min(twin.length, placement.endSlot()), match.pivot + CHECKED_SLOTS / 2);
        double[] measured = placement.nodes(from, to);
        double[] expected = Arrays.copyOfRange(twin, from, to);
        double likeTwin = correlation(measured, expected);
        double[] drive = Arrays.copyOfRange(playback.bySlot(Playback.DRIVE), from, to);
        double likeDrive = IntStream.rangeClosed(-6, 2)
                .mapToDouble(quarters -> Math.abs(
                        correlation(placement.moved(0, quarters / 4.0, 0).nodes(from, to), drive)))
                .max()
                .orElseThrow();
        if (likeDrive > 0.98 && 1 - likeDrive < (1 - Math.abs(likeTwin)) / 2) {
            throw refusal("this is the wrong channel: it shows the generator's drive, and not the device's output");
        }
        if (from <= Playback.COMMON_SLOTS && to >= Playback.BURST_SLOTS) {
            double likeTag = correlation(
                    placement.nodes(Playback.COMMON_SLOTS, Playback.BURST_SLOTS),
                    Arrays.copyOfRange(twin, Playback.COMMON_SLOTS, Playback.BURST_SLOTS));
            if (Math.abs(likeTag) < LIKE_THE_BURST) {
                throw refusal(
                        "the recording is of another export: its burst is that of other weights or rows. Load this export's files into the generator, or name the folder that was played");
            }
        }
        if (likeTwin < 0) {
            throw refusal(
                    "the recording is upside down. Either the oscilloscope's channel is inverted, or the device works on the other flank than the lab file says");
        }
        double size = SignalFit.spread(measured) / SignalFit.spread(expected);
        if (size > 3 || size < 1 / 3.0) {
            throw refusal(
                    "the recording is %.3g times as large as the lab's output. Check its unit, and the factor of the probe",
                    size);
        }
    }

    private void requireAllRows(Placement placement) {
        long held = IntStream.range(0, playback.rows().size())
                .map(playback::firstSlot)
                .filter(slot -> slot >= placement.firstSlot() && slot + playback.slotsPerRow() <= placement.endSlot())
                .count();
        if (placement.endSlot() < end) {
            throw refusal(
                    "the recording is cut short: it holds %d of the %d rows. Record %.3g s longer",
                    held, playback.rows().size(), (playback.slots() - placement.endSlot()) * slotSeconds);
        }
        if (placement.firstSlot() > first) {
            throw refusal(
                    "the recording is cut short at its start: it holds %d of the %d rows. Trigger %.3g s earlier",
                    held, playback.rows().size(), placement.firstSlot() * slotSeconds);
        }
    }

    private BadInputException notFound() {
        if (capture.duration() < (end - first) * slotSeconds) {
            return refusal(
                    "the recording is cut short, or of another export: it lasts %.3g s, and this export %.3g s",
                    capture.duration(), playback.slots() * slotSeconds);
        }
        Placement origin = new Placement(capture, 0, slotSeconds);
        int length = Math.min(origin.endSlot() - playback.stride(), 50 * CHECKED_SLOTS);
        double[] nodes = origin.nodes(0, Math.max(1, length));
        if (SignalFit.spread(nodes) < 0.1 * SignalFit.spread(twin)) {
            return refusal(
                    "the recording is nearly flat: it is of the wrong channel, or the generator or the light was off");
        }
        if (correlation(nodes, origin.nodes(playback.stride(), playback.stride() + nodes.length)) > 0.9) {
            return refusal(
                    "this is the wrong channel: it is the same in every row, as a modulator's control or a marker is");
        }
        return refusal(
                "neither the burst nor the rows are in the recording: it is of the wrong channel or of another export, or its times are not in seconds");
    }

    /**
     * A warning if the rows touch the edge of the screen.
     *
     * @throws BadInputException if many do, and not where the lab file has that edge
     */
    Optional<String> clipping(Placement placement) {
        int from = capture.before(placement.start() + first * placement.slotSeconds());
        int to = capture.before(placement.start() + end * placement.slotSeconds()) + 1;
        DoubleSummaryStatistics span =
                IntStream.range(from, to).mapToDouble(capture::volts).summaryStatistics();
        double range = span.getMax() - span.getMin();
        Optional<String> warning = Optional.empty();
        for (double edge : new double[] {span.getMin(), span.getMax()}) {
            Supplier<DoubleStream> distances =
                    () -> IntStream.range(from, to).mapToDouble(i -> Math.abs(capture.volts(i) - edge));
            // A signal thins out towards its extremes, while a screen piles it up there.
            double band = Math.max(
                    range / 200,
                    1.5 * distances.get().filter(distance -> distance > 0).min().orElse(0));
            long piled = distances.get().filter(distance -> distance == 0).count();
            double share = (double) piled / (to - from);
            if (share > HARMLESSLY_CLIPPED
                    && piled
                            > 2
                                    * distances
                                            .get()
                                            .filter(distance -> distance > 0 && distance <= band)
                                            .count()) {
                String text = String.format(
                        Locale.ROOT,
                        "the recording is clipped: %.2g %% of its samples lie at %.4g. Widen the oscilloscope's range, or move its offset",
                        100 * share,
                        edge);
                boolean foreseen = Stream.of("scope.range.1", "scope.range.2")
                        .flatMap(key -> playback.lab().figure(key).stream())
                        .anyMatch(stated -> Math.abs(stated.value() - edge) < 0.02 * range);
                if (share > MOST_CLIPPED && !foreseen) {
                    throw new BadInputException(text);
                }
                warning = Optional.of(text);
            }
        }
        return warning;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static BadInputException refusal(String format, Object... values) {
        return new BadInputException(String.format(Locale.ROOT, format, values));
    }
}
