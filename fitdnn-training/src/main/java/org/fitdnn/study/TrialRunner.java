package org.fitdnn.study;

import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.training.Agreement;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.IdleSettingException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs trials in this process. Those with the same data share one copy of it. Safe for threads. */
public final class TrialRunner {
    private static final Logger LOG = LoggerFactory.getLogger(TrialRunner.class);
    private static final List<Parameter<?>> SOURCE = Stream.concat(
                    DataOptions.all().stream(), Stream.of(Options.TASK, Options.INIT))
            .toList();

    private final Fitdnn fitdnn;
    /** Soft, so that a study over many data sets need not hold them all. */
    private final Map<Settings, SoftReference<Data>> loaded = new HashMap<>();

    public TrialRunner(Fitdnn fitdnn) {
        this.fitdnn = fitdnn;
    }

    public synchronized Data data(Settings settings) {
        Settings source = settings.only(SOURCE);
        Data data = loaded.containsKey(source) ? loaded.get(source).get() : null;
        if (data == null) {
            data = fitdnn.load(source);
            loaded.put(source, new SoftReference<>(data));
        }
        return data;
    }

    /** Trains on one thread, unless the trial says otherwise, and saves the model. A failure is returned, not thrown. */
    public Outcome run(Trial trial, Path modelFile) {
        long started = System.nanoTime();
        Map<String, Double> metrics = new LinkedHashMap<>();
        String error = "";
        try {
            Data data = data(trial.settings());
            Run run = train(trial, Settings.defaults().with(Options.THREADS, 1).with(trial.settings()), data);
            metrics.putAll(run.scores());
            run.parts().forEach((part, score) -> metrics.putAll(byOutput(part, score)));
            if (!run.epochs().isEmpty()) {
                metrics.put(
                        "trainLoss", run.epochs().get(run.epochs().size() - 1).trainLoss());
            }
            run.epochs().stream()
                    .flatMapToDouble(step -> step.heldOutLoss().stream())
                    .min()
                    .ifPresent(loss -> metrics.put("heldOutLoss", loss));
            if (trial.cosineSamples() > 0) {
                metrics.put("gradientCosine", cosine(run.model(), data.train(), trial.cosineSamples()));
            }
            fitdnn.save(run.model(), modelFile);
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.debug("a trial failed", e);
            metrics.clear();
            error = (e instanceof BadInputException || e instanceof NumericalException
                            ? String.valueOf(e.getMessage())
                            : e.toString())
                    .replace('\n', ' ');
        }
        return new Outcome(metrics, (System.nanoTime() - started) / 1e9, error);
    }

    /** The NMSE of each of several outputs, under a key such as {@code testNmse[x]}. */
    private static Map<String, Double> byOutput(String part, Score score) {
        Map<String, Double> keyed = new LinkedHashMap<>();
        score.nmseByName().forEach((name, nmse) -> keyed.put(part + "Nmse[" + name + "]", nmse));
        keyed.values().removeIf(nmse -> nmse.isNaN());
        return score.nmseByOutput().length > 1 ? keyed : Map.of();
    }

    /** A setting that a grid's trials share or scan may have no effect in some of them, which must not fail those. */
    private Run train(Trial trial, Settings settings, Data data) {
        try {
            return fitdnn.train(settings, data);
        } catch (IdleSettingException e) {
            if (trial.point().keySet().stream().allMatch(e.option().name()::equals)) {
                throw e;
            }
            LOG.warn("In the trial {}, {}", trial.point(), e.getMessage());
            return train(trial, settings.without(e.option()), data);
        }
    }

    /** The mean over single samples, as the paper takes it. The reference is the adjoint of a much finer solve. */
    private double cosine(Model model, Dataset train, int samples) {
        Settings own = model.settings().only(List.of(Options.ESTIMATOR));
        Settings exact = finer(model, Settings.defaults().with(Options.ESTIMATOR, "adjoint"));
        return IntStream.range(0, Math.min(samples, train.size()))
                .mapToObj(train::subset)
                .mapToDouble(sample -> Agreement.of(
                                fitdnn.scheduleGradient(model, sample, own)
                                        .parameters()
                                        .flatten(),
                                fitdnn.scheduleGradient(model, sample, exact)
                                        .parameters()
                                        .flatten())
                        .cosine())
                .average()
                .orElseThrow();
    }

    /** A solver without error control is its own reference. */
    private Settings finer(Model model, Settings settings) {
        try {
            fitdnn.configure(model, settings.with(Options.TOLERANCE, 1e-8));
            return settings.with(Options.TOLERANCE, 1e-8);
        } catch (IdleSettingException e) {
            return settings;
        }
    }
}
