package org.fitdnn.hardware;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.files.Metrics;
import org.fitdnn.training.internal.fit.BenchStep;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.TextFiles;

/**
 * Closes the gap between a twin and its bench in a few captures. Each is {@link Measurement measured}, which fits the twin, and
 * then gives a Gauss-Newton step whose residuals are the bench's and whose derivatives are the twin's. A fifth of the rows is kept
 * out of the steps, and chooses the best of the networks that were measured.
 *
 * <pre>{@code
 * Model best = BenchTuning.of(fitdnn, model, rows).savingIn(folder, false).run(instrument, 20).model();
 * }</pre>
 */
public final class BenchTuning {
    private static final String NEXT = "next.safetensors";
    private static final String STATE = "tuning.json";
    private static final String LAB = "lab.toml";
    private static final List<String> FILES = List.of(STATE, NEXT, LAB, RunFolder.MODEL, RunFolder.REPORT);

    private static final long MOST_BYTES = 1 << 26;

    private static final String HELD_OUT = "heldOutLoss";

    /** That of the steps that follow a capture. */
    private static final String DAMPING = "damping";

    /** 1 where a step has made the loss this much worse than the best, so that only a share of the way is tried next. */
    private static final String RETREAT = "retreat";

    private static final double SETBACK = 1.25;
    private static final double RETREAT_SHARE = 1 / 3.0;

    private final Fitdnn fitdnn;
    private final Dataset rows;

    /** Every fit takes its priors from here, so that it can follow a drift however sure the last one was. */
    private final Lab stated;

    private final List<Epoch> captures = new ArrayList<>();
    private Playback next;
    private Model best;
    private Optional<Measurement> bestMeasurement = Optional.empty();
    private Optional<Path> folder = Optional.empty();

    private BenchTuning(Fitdnn fitdnn, Model model, Dataset rows, Optional<Lab> stated) {
        this.fitdnn = fitdnn;
        this.rows = rows;
        best = model;
        next = Playback.of(fitdnn, model, rows);
        this.stated = stated.orElse(next.lab());
        if (new MeasuredRows(next, slot -> 0).scored.length < ReadoutFit.LEAST_OUTPUTS) {
            throw new BadInputException(
                    "tuning needs at least " + ReadoutFit.LEAST_OUTPUTS + " targets after any washout");
        }
        Parameters weights = model.scheduled().parameters();
        int count = weights.flatten().length - weights.output().getNumElements();
        if (count > BenchStep.MOST_WEIGHTS) {
            throw new BadInputException("tuning takes at most " + BenchStep.MOST_WEIGHTS
                    + " weights before the read-out, and this model has " + count
                    + "; use measure, and train on with --init");
        }
    }

    /**
     * For a model that was trained for a lab, and rows with targets. Each capture plays all of them. It takes the model's threads.
     *
     * @throws BadInputException before anything is played, if the model or the rows will not do
     */
    public static BenchTuning of(Fitdnn fitdnn, Model model, Dataset rows) {
        return new BenchTuning(fitdnn, model, rows, Optional.empty());
    }

    /** This tuning, which from now on keeps its best model and its state in a folder after each capture. */
    public BenchTuning savingIn(Path place, boolean overwrite) {
        if (Files.exists(place.resolve(RunFolder.CONFIG))) {
            throw new BadInputException(place + " holds a training; name another folder");
        }
        if (!overwrite && FILES.stream().map(place::resolve).anyMatch(Files::exists)) {
            throw new BadInputException(
                    place + " already holds a result; name another folder, resume it, or overwrite it");
        }
        // A folder that cannot be written must fail now, and not after a capture.
        Draft.requireWritable(place);
        folder = Optional.of(place);
        return this;
    }

    /** Goes on from the last capture that a folder holds, with the same rows. */
    public static BenchTuning resume(Fitdnn fitdnn, Path folder, Dataset rows, Settings settings) {
        if (!Files.isRegularFile(folder.resolve(STATE))) {
            throw new BadInputException(folder + " holds no tuning to resume: it has no " + STATE);
        }
        JsonNode state = Json.parse(TextFiles.read(folder.resolve(STATE), MOST_BYTES));
        if (!FittedRows.parse(Json.field(state, "rows").asText()).isTrainingPart(rows)) {
            throw new BadInputException("the tuning in " + folder
                    + " played other rows; pass the same again, or start anew from its model");
        }
        BenchTuning tuning = new BenchTuning(
                fitdnn,
                fitdnn.open(folder.resolve(NEXT)).withThreads(settings.get(Options.THREADS)),
                rows,
                Optional.of(Labs.read(fitdnn, Json.field(state, "statedLab").asText())));
        tuning.captures.addAll(Metrics.epochs(Json.field(state, "captures")));
        tuning.best = fitdnn.open(folder.resolve(RunFolder.MODEL));
        tuning.folder = Optional.of(folder);
        return tuning;
    }

    /** Plays until there are so many captures in all. The instrument is given {@link Playback#volts}. */
    public BenchTuning run(Function<Map<String, double[]>, Capture> instrument, int most) {
        while (captures.size() < most) {
            take(instrument.apply(next.volts()));
        }
        return this;
    }

    /** What to play now, for a program that drives its instruments itself. */
    public Playback next() {
        return next;
    }

    /** Takes the recording of {@link #next}, and prepares the one after. If it is refused, nothing changes. */
    public Epoch take(Capture capture) {
        long started = System.nanoTime();
        int threads = next.model().settings().get(Options.THREADS);
        Measurement found = new Measurement(fitdnn, next, capture, stated, threads);
        ReadoutFit readout = found.readout.orElseThrow();
        Map<String, Double> scores = new HashMap<>(found.validation().asMap("validation"));
        scores.putAll(Map.of(HELD_OUT, readout.heldOutLoss(ReadoutFit.VALIDATION), "misfit", found.misfit()));
        long measured = System.nanoTime();

        double least = bestCapture().map(each -> value(each, HELD_OUT)).orElse(Double.POSITIVE_INFINITY);
        Optional<Epoch> last = captures.stream().reduce((first, second) -> second);
        double damping = last.map(each -> value(each, DAMPING)).orElse(0.0);
        // A second setback is more likely the bench's drift than the step's fault.
        boolean retreat =
                readout.heldOutLoss(ReadoutFit.VALIDATION) > SETBACK * least && value(last.orElseThrow(), RETREAT) == 0;
        Model twin = found.model();
        BenchStep.Result step =
                retreat ? new BenchStep.Result(between(best, twin), 10 * damping) : found.step(damping, threads);
        scores.putAll(Map.of(DAMPING, step.damping(), RETREAT, retreat ? 1.0 : 0.0));
        next = Playback.of(fitdnn, twin.withScheduled(twin.scheduled().withParameters(step.weights())), rows);
        if (readout.heldOutLoss(ReadoutFit.VALIDATION) < least) {
            best = twin;
            bestMeasurement = Optional.of(found);
        }
        Epoch record = new Epoch(
                captures.size() + 1,
                IntStream.range(0, ReadoutFit.FOLDS)
                        .filter(fold -> fold != ReadoutFit.VALIDATION)
                        .mapToDouble(readout::heldOutLoss)
                        .average()
                        .orElseThrow(),
                scores,
                (System.nanoTime() - measured) / 1e9,
                (measured - started) / 1e9);
        captures.add(record);
        folder.ifPresent(this::save);
        return record;
    }

    private static double value(Epoch capture, String key) {
        return Objects.requireNonNull(capture.scores().get(key));
    }

    private static Parameters between(Model from, Model to) {
        Parameters weights = from.scheduled().parameters().copy();
        List<DMatrixRMaj> goals = to.scheduled().parameters().blocks();
        for (int i = 0; i < goals.size(); i++) {
            double[] own = weights.blocks().get(i).data;
            double[] goal = goals.get(i).data;
            Arrays.setAll(own, k -> (float) (own[k] + RETREAT_SHARE * (goal[k] - own[k])));
        }
        return weights;
    }

    private void save(Path place) {
        ObjectNode state =
                Json.object().put("rows", FittedRows.of(rows).toText()).put("statedLab", stated.toToml());
        state.set("captures", Metrics.toJson(captures));
        Draft.write(place, captures.size() == 1 ? List.of(place.resolve(RunFolder.REPORT)) : List.of(), draft -> {
            fitdnn.save(best, draft.resolve(RunFolder.MODEL));
            fitdnn.save(next.model(), draft.resolve(NEXT));
            AtomicFiles.write(draft.resolve(LAB), best.settings().get(Options.LAB));
            AtomicFiles.write(draft.resolve(STATE), state.toPrettyString() + "\n");
        });
    }

    /** One record for each capture so far, with its {@code misfit} and its validation score. */
    public List<Epoch> captures() {
        return List.copyOf(captures);
    }

    /** The one with the least loss on the rows that are kept out of the steps. */
    public Optional<Epoch> bestCapture() {
        return captures.stream().min(Comparator.comparingDouble(each -> value(each, HELD_OUT)));
    }

    /** The network of that capture, with the read-out and the twin that were fitted to it. Before any, the model as it was given. */
    public Model model() {
        return best;
    }

    /** What makes that capture doubtful. */
    public List<String> warnings() {
        return bestMeasurement.map(Measurement::faults).orElse(List.of());
    }

    /** Its measurement, unless it was taken before this tuning was resumed. */
    public Optional<Measurement> measurement() {
        return bestMeasurement;
    }
}
