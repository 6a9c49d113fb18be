package org.fitdnn;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.Team;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.files.Checkpoints;
import org.fitdnn.training.internal.files.Metrics;
import org.fitdnn.training.internal.files.ModelFiles;
import org.fitdnn.training.internal.fit.Trainer;
import org.fitdnn.training.internal.setup.Parts;
import org.fitdnn.training.internal.setup.Plan;
import org.fitdnn.training.internal.setup.Planner;
import org.fitdnn.training.internal.setup.Plugins;
import org.fitdnn.training.internal.setup.Splits;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The entry point: loads data, trains, scores, and stores models. Create one and share it; it is safe for threads.
 *
 * <pre>{@code
 * Fitdnn fitdnn = Fitdnn.create();
 * Run run = fitdnn.train(Settings.defaults().with("task", "fashion-mnist"));
 * fitdnn.save(run.model(), Path.of("model.safetensors"));
 * }</pre>
 *
 * <p>Bad settings and files raise a {@link BadInputException}, and a solve or a training that cannot go on raises a
 * {@link NumericalException}.
 */
public final class Fitdnn {
    private static final Logger LOG = LoggerFactory.getLogger(Fitdnn.class);
    private static final AtomicBoolean KERNELS_NAMED = new AtomicBoolean();

    private final Catalog catalog;
    private final Parts parts;

    private Fitdnn(Catalog catalog) {
        this.catalog = catalog;
        parts = new Parts(catalog);
    }

    /** With the plug-ins on the class path, and those of the given modules. */
    public static Fitdnn create(FitdnnModule... modules) {
        return new Fitdnn(Plugins.catalog(List.of(), List.of(modules)));
    }

    /** With the plug-ins on the class path, and those in the given jars or folders. */
    public static Fitdnn withPlugins(List<Path> jarsOrFolders) {
        return new Fitdnn(Plugins.catalog(jarsOrFolders, List.of()));
    }

    public Catalog catalog() {
        return catalog;
    }

    /** The hardware profile that the settings name. */
    public Hardware hardware(Settings settings) {
        return parts.hardware(settings);
    }

    /** The task or the files that the settings name. With {@code init}, they are read as that model reads them. */
    public Data load(Settings settings) {
        return init(settings)
                .map(model -> load(model, settings))
                .orElseGet(() -> parts.load(settings, Optional.empty()));
    }

    /** Data with a model's columns, image size and classes. What the settings leave out is as in its training. */
    public Data load(Model model, Settings settings) {
        Settings source = Planner.withDataOf(model, settings);
        if (!source.isGiven(Options.TASK) && !source.isGiven(DataOptions.DATA)) {
            throw new BadInputException(
                    "the model does not say what it was trained on; name the data with --task or --data");
        }
        return parts.load(source, Optional.of(model.schema()));
    }

    /** The test part of {@link #load(Model, Settings)}: as split in training, or all of another file that has none. */
    public Dataset testData(Model model, Settings settings) {
        Data data = load(model, settings);
        Settings trained = model.settings();
        Settings source = Planner.withDataOf(model, settings);
        boolean sameFile = Planner.absolute(source.get(DataOptions.DATA)).equals(trained.get(DataOptions.DATA));
        Settings split = source.with(trained.only(List.of(Options.SEED)))
                .with(Options.FOLDS, 0)
                .with(Options.FOLD, 0);
        return data.test().isPresent() || (sameFile && trained.get(Options.FOLDS) == 0)
                ? Splits.of(split, data).test().orElse(data.train())
                : data.train();
    }

    /** Loads the data and trains. */
    public Run train(Settings settings) {
        return train(settings, load(settings));
    }

    public Run train(Settings settings, Data data) {
        return train(settings, data, Progress.NONE);
    }

    public Run train(Settings settings, Data data, Progress progress) {
        try (Trainer trainer = new Trainer(plan(settings, data), progress)) {
            return trainer.run(trainer.firstState(), Trainer.Keeper.NONE);
        }
    }

    /** Trains with checkpoints, going on from the folder's if it is resumed, and leaves the model and metrics there. */
    public Run train(Settings settings, Data data, Progress progress, RunFolder folder) {
        Plan plan = plan(settings, data);
        try (Trainer trainer = new Trainer(plan, progress)) {
            folder.begin(plan.settings());
            Checkpoints checkpoints = new Checkpoints(folder, plan.split().train());
            Run run;
            try {
                run = trainer.run(checkpoints.restore(trainer.firstState()), checkpoints);
            } finally {
                checkpoints.flush();
            }
            save(run.model(), folder.path().resolve(RunFolder.MODEL));
            AtomicFiles.write(
                    folder.path().resolve(RunFolder.METRICS),
                    Metrics.of(run, hardware(plan.settings()).impairments()).toPrettyString() + "\n");
            return run;
        }
    }

    /** One run for each of the settings' {@code folds}. */
    public List<Run> crossValidate(Settings settings, Data data) {
        return IntStream.rangeClosed(1, Math.max(1, settings.get(Options.FOLDS)))
                .mapToObj(fold -> train(settings.with(Options.FOLD, fold), data))
                .toList();
    }

    /** Every setting as a training on this data would use it. Refuses what training would refuse. */
    public Settings resolve(Settings settings, Data data) {
        return plan(settings, data).settings();
    }

    private Plan plan(Settings settings, Data data) {
        nameSlowKernels();
        return new Planner(parts).plan(settings, data, init(settings));
    }

    private Optional<Model> init(Settings settings) {
        return Optional.of(settings.get(Options.INIT))
                .filter(path -> !path.isEmpty())
                .map(path -> open(Path.of(path)));
    }

    /** Writes a model as JSON if the name ends in {@code .json}, and otherwise as safetensors. */
    public void save(Model model, Path file) {
        if (file.toString().endsWith(".json")) {
            saveJson(model, file);
        } else {
            ModelFiles.write(model, file);
        }
    }

    /** Writes a model as JSON, whatever the file is called. Any preprocessing is folded into the weights. */
    public void saveJson(Model model, Path file) {
        ModelFiles.writeJson(model, file);
    }

    /** Opens a run folder, a safetensors file or a JSON model. */
    public Model open(Path path) {
        return ModelFiles.read(path, parts);
    }

    /** The model with the solver, hardware, device and threads that the settings name; the device is the first by default. */
    public Model configure(Model model, Settings settings) {
        return configure(model, settings, hardware(settings));
    }

    /** The same, on a profile that is given as an object. */
    public Model configure(Model model, Settings settings, Hardware hardware) {
        Settings working = solving(model, settings, hardware);
        return model.withThreads(settings.get(Options.THREADS))
                .withSolver(parts.onDevice(
                        parts.solver(working), working, hardware, Math.max(1, settings.get(Options.DEVICE))));
    }

    private Settings solving(Model model, Settings settings, Hardware hardware) {
        boolean insisted = settings.isGiven(Options.SOLVER);
        Settings merged = insisted
                ? settings
                : model.settings()
                        .only(List.of(Options.SOLVER, Options.SUBSTEPS, Options.TOLERANCE))
                        .with(settings);
        return parts.withWorkingSolver(merged, insisted, model.network().neuron(), hardware);
    }

    /** Scores in float32, with as many threads as the model's settings say. */
    public Score evaluate(Model model, Dataset samples) {
        return withScorer(
                model, scorer -> scorer.score(samples.encoded(model.schema().encoding())));
    }

    /** {@link Model#predict} for many samples at once, in float32. */
    public double[][] predict(Model model, Dataset samples) {
        return withScorer(
                model, scorer -> scorer.outputs(samples.encoded(model.schema().encoding())));
    }

    private static <T> T withScorer(Model model, Function<Scorer, T> use) {
        nameSlowKernels();
        try (Team team = new Team(model.settings().get(Options.THREADS))) {
            return use.apply(new Scorer(model, new Workloads(model.network().neuron()), team));
        }
    }

    /** The gradient in the weights of the {@link Model#folded} network, by the settings' solver and estimator. */
    public Gradient gradient(Model model, Dataset samples, Settings settings) {
        Settings working = parts.withWorkingEstimator(
                solving(model, settings, hardware(settings)),
                settings.isGiven(Options.ESTIMATOR),
                model.network().neuron());
        return Gradient.of(model.folded(), configure(model, settings).solver(), parts.estimator(working), samples);
    }

    private static void nameSlowKernels() {
        if (!KERNELS_NAMED.getAndSet(true) && !Kernels.useVectors()) {
            LOG.warn("Using the scalar kernels, which are several times slower: {}", Kernels.whyScalar());
        }
    }
}
