package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.fit.BenchStep;

/**
 * What a bench did with a {@link Playback}: its nodes, their score, the read-out fitted to them, and the twin that explains them.
 *
 * <pre>{@code
 * Measurement found = Measurement.of(fitdnn, playback, Capture.at(times, volts));
 * fitdnn.save(found.model(), Path.of("measured.safetensors"));
 * }</pre>
 */
public final class Measurement {
    /** Shares of the nodes' spread: a misfit beside the noise that is worth a warning, and one that no lab explains. */
    private static final double NOTABLE_FAULT = 0.015;

    private static final double HOPELESS_MISFIT = 0.5;

    /**
     * A number of the lab that was fitted.
     *
     * @param key that of its {@link Lab#figures figure}; or {@code loops.N.delay} for a loop's whole round trip
     * @param label for reading, with the loop as the lab names it
     * @param unit empty if it has none
     * @param stated what the lab said beforehand
     * @param fitted with one standard error, which allows for a misfit that is not noise
     */
    public record Estimate(String key, String label, String unit, Lab.Figure stated, Lab.Figure fitted) {}

    private final Playback playback;
    private final TwinFit fit;
    private final Model twin;
    private final double misfit;

    private final double fittedShare;
    private final MeasuredRows rows;
    final Optional<ReadoutFit> readout;

    /** The lab is what was known before any fit. */
    Measurement(Fitdnn fitdnn, Playback playback, Capture capture, Lab stated, int threads) {
        this.playback = playback;
        fit = new TwinFit(fitdnn, playback, capture, stated, threads);
        Supplier<IntStream> slots = () -> IntStream.range(0, playback.rows().size())
                .flatMap(row ->
                        IntStream.range(playback.firstSlot(row), playback.firstSlot(row) + playback.slotsPerRow()));
        double[] measured = slots.get().mapToDouble(this::measured).toArray();
        misfit = SignalFit.misfit(measured, slots.get().mapToDouble(this::twin).toArray());

        if (!(misfit < HOPELESS_MISFIT)) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the best twin misses the recording by %.0f %% of its spread. It is of another export, or a loop is not as the lab file says: check each one's length, sign and M channel",
                    100 * misfit));
        }
        twin = Labs.moved(fitdnn, playback.model(), fit.lab);
        rows = new MeasuredRows(playback, this::measured);
        fittedShare = rows.scored.length == 0 ? 0 : playback.model().fittedShare(playback.rows());
        readout = ReadoutFit.of(twin, rows.scoredNodes(), rows.scaledTargets());
    }

    /**
     * Finds the playback in the recording, whatever its rate, offset and trigger, and fits all numbers of the lab that have an error.
     *
     * @throws BadInputException if the recording is cut short, clipped, of another playback or of the wrong channel
     */
    public static Measurement of(Fitdnn fitdnn, Playback playback, Capture capture) {
        return of(fitdnn, playback, capture, Settings.defaults());
    }

    /** The same on the settings' threads. */
    public static Measurement of(Fitdnn fitdnn, Playback playback, Capture capture, Settings settings) {
        return new Measurement(fitdnn, playback, capture, playback.lab(), settings.get(Options.THREADS));
    }

    public Playback playback() {
        return playback;
    }

    /** The output at the end of a slot of the playback, in the device's unit. */
    public double measured(double slot) {
        return fit.placement.node(slot) - fit.offset;
    }

    /** What the fitted twin puts out there. */
    public double twin(int slot) {
        return fit.output[slot];
    }

    /** For each period of the rows, the nodes of the read-out, in the device's unit. */
    public Stream<double[]> nodes() {
        return rows.nodes();
    }

    /** For each prediction, its row. A sequence that is pooled has one, in its last row. */
    public int[] predictedRows() {
        return rows.outputRows.clone();
    }

    /** Class probabilities, or values in the targets' units, by the read-out as it was exported. */
    public double[][] predictions() {
        return rows.predictions(playback.model());
    }

    /** The same by the refitted read-out. None that is scored comes from a read-out that was fitted to it. */
    public Optional<double[][]> refittedPredictions() {
        return readout.map(found -> rows.predictions(model(), found::heldOut));
    }

    /** That of the read-out as it was exported, after any washout; empty without targets. */
    public Optional<Score> score() {
        return rows.score(predictions(), any -> true);
    }

    /** That of the {@link #refittedPredictions}; empty if there are too few targets to fit a read-out. */
    public Optional<Score> refittedScore() {
        return refittedPredictions().flatMap(predictions -> rows.score(predictions, any -> true));
    }

    /** The part of that which lies in the fold that {@link #step} leaves out. */
    Score validation() {
        return rows.score(refittedPredictions().orElseThrow(), this::validates).orElseThrow();
    }

    private boolean validates(int scored) {
        return readout.orElseThrow().foldOf(scored) == ReadoutFit.VALIDATION;
    }

    BenchStep.Result step(double damping, int threads) {
        Map<Integer, double[]> measured = new HashMap<>();
        IntStream.range(0, rows.scored.length)
                .filter(i -> !validates(i))
                .map(i -> rows.scored[i])
                .forEach(output ->
                        measured.put(playback.leadRows() + rows.outputRows[output], rows.readouts.get(output)));
        try (ThreadTeam team = new ThreadTeam(threads)) {
            return new BenchStep(fit.twin.roughly(twin), playback.rowsAfterLead(), playback.leadRows(), measured, team)
                    .take(damping);
        }
    }

    /** Both scores and the misfits, under keys such as {@code testNmse}, {@code refittedNmse} and {@code misfit}. */
    public Map<String, Double> scores() {
        Map<String, Double> scores = new LinkedHashMap<>();
        score().ifPresent(score -> scores.putAll(score.asMap("test")));
        refittedScore().ifPresent(score -> scores.putAll(score.asMap("refitted")));
        if (fittedShare > 0) {
            scores.put(FittedRows.key("test"), fittedShare);
        }
        scores.put("misfit", misfit);
        scores.put("misfitBefore", misfitBefore());
        scores.put("misfitBeyondNoise", misfitBeyondNoise());
        return scores;
    }

    /** The model in the fitted lab, with its read-out refitted if there is a {@link #refittedScore}. */
    public Model model() {
        return readout.map(found ->
                        found.applyTo(twin).withFittedRows(twin.fittedRows().and(FittedRows.of(playback.rows()))))
                .orElse(twin);
    }

    /** The lab with the fitted values and their errors. */
    public Lab lab() {
        return fit.lab;
    }

    public List<Estimate> estimates() {
        return fit.estimates;
    }

    /** The root mean square of measurement less twin in all slots of the rows, over the spread of the measurement. */
    public double misfit() {
        return misfit;
    }

    /** The same for the twin as it was exported, in the first few thousand slots of the rows. */
    public double misfitBefore() {
        return fit.misfitBefore;
    }

    /** The part of the {@link #misfit} that is not noise, since the twin's own signal predicts it. */
    public double misfitBeyondNoise() {
        return misfit * Math.sqrt(fit.structure);
    }

    /** The seconds from the recording's first sample to the playback's. */
    public double start() {
        return fit.placement.start();
    }

    /** By what share the oscilloscope's clock runs faster than the generator's. */
    public double clockError() {
        return fit.placement.slotSeconds() / playback.lab().slotSeconds() - 1;
    }

    /** What makes the result doubtful. */
    public List<String> warnings() {
        return Stream.concat(faults().stream(), FittedRows.warning("test", fittedShare).stream())
                .toList();
    }

    /** Those of the recording and the twin. */
    List<String> faults() {
        List<String> warnings = new ArrayList<>();
        fit.clipping.ifPresent(warnings::add);

        if (misfitBeyondNoise() > NOTABLE_FAULT) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the misfit is not noise: %.1f %% of the spread follows the signal. The equations miss something, such as a filter or a saturation, or a number without an error is wrong. The errors have been widened for that",
                    100 * misfitBeyondNoise()));
        }
        if (fit.offset != 0) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the recording has an offset of %.3g from the device's output, which has been taken off the nodes",
                    fit.offset));
        }
        return warnings;
    }
}
