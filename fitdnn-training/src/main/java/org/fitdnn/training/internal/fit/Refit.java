package org.fitdnn.training.internal.fit;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.setup.Splits;

/** Gives networks of one shape a {@link TunedRidge tuned} read-out, from a training part whose last fifth is held out. */
public final class Refit {
    private static final double HELD_SHARE = 0.2;

    /** A window that cuts no series into pieces. */
    private static final int WHOLE = 1_000_000;

    /** A pooled sequence has only one target, so it takes about so many of its steps to stand for a sample. */
    private static final int STEPS_PER_SAMPLE = 10;

    private final Dataset fitted;
    private final Dataset held;
    private final Workloads workloads;
    private final ThreadTeam team;

    /** Of at most so many of these samples or steps. */
    public Refit(Model model, Dataset train, int most, ThreadTeam team) {
        Split parts = divide(model, some(train, model, most));
        fitted = parts.train();
        held = parts.validation().orElseThrow();
        workloads = new Workloads(model.scheduled().neurons());
        this.team = team;
    }

    /** A training part as samples to fit on, and a validation part to choose by. */
    private static Split divide(Model model, Dataset train) {
        Settings rules =
                model.settings().only(List.of(Options.SEED, Options.WASHOUT, Options.POOL, DataOptions.HORIZON));
        Split parts =
                Splits.of(rules.with(Options.TEST_SHARE, 0.0).with(Options.VALIDATION, HELD_SHARE), Data.of(train));
        Encoding encoding = model.schema().encoding();
        return new Split(
                parts.train().encoded(encoding),
                parts.validation().map(part -> part.encoded(encoding)),
                Optional.empty());
    }

    /** About so many samples from all over the data; of a series its first steps, or whole sequences if they are pooled. */
    public static Dataset some(Dataset samples, Model model, int most) {
        int[] starts = samples.sequenceStarts();
        if (starts.length > 0 && model.stepping().pools()) {
            int every = 1 + samples.size() / most / STEPS_PER_SAMPLE;
            return samples.steps(IntStream.range(0, starts.length)
                    .filter(i -> i % every == 0)
                    .flatMap(i -> IntStream.range(starts[i], i + 1 < starts.length ? starts[i + 1] : samples.size())));
        }
        if (starts.length > 0) {
            return samples.steps(IntStream.range(
                    0, Math.min(samples.size(), most + model.stepping().washout())));
        }
        int count = Math.min(samples.size(), most);
        return samples.subset(IntStream.range(0, count)
                .map(i -> (int) ((long) i * samples.size() / count))
                .toArray());
    }

    /** The held-out loss with the best read-out, on the model's solver. */
    public double loss(Model model) {
        return TunedRidge.choose(
                        model.schedule().readoutNodes(),
                        model.schema(),
                        nodes(model, fitted),
                        nodes(inOneRun(model), held))
                .loss();
    }

    /** The model with that read-out, fitted on both parts. */
    public Model apply(Model model) {
        DMatrixRMaj output = TunedRidge.fit(
                model.schedule().readoutNodes(), model.schema(), nodes(model, fitted), nodes(inOneRun(model), held));
        Parameters old = model.scheduled().parameters();
        return model.withScheduled(
                model.scheduled().withParameters(new Parameters(old.input(), old.modulations(), old.biases(), output)));
    }

    /** The model for reading the nodes of each sequence in one run from rest, as a test does. */
    public static Model inOneRun(Model model) {
        return model.withSettings(Settings.defaults().with(Options.WINDOW, WHOLE));
    }

    private TunedRidge.Examples nodes(Model model, Dataset samples) {
        Scorer scorer = new Scorer(model, workloads, team);
        return use -> scorer.forEachReadout(samples, List.of(), use);
    }
}
