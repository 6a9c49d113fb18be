package org.fitdnn;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.GradientEstimator;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.internal.io.Sources;
import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Gradient;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Progress;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.ScheduleGradient;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.fitdnn.training.Stepping;
import org.fitdnn.training.TestPart;
import org.fitdnn.training.internal.engine.BackToBack;
import org.fitdnn.training.internal.engine.Scorer;
import org.fitdnn.training.internal.engine.StreamPredictor;
import org.fitdnn.training.internal.engine.ThreadTeam;
import org.fitdnn.training.internal.engine.Workloads;
import org.fitdnn.training.internal.files.Checkpoints;
import org.fitdnn.training.internal.files.Metrics;
import org.fitdnn.training.internal.files.ModelFiles;
import org.fitdnn.training.internal.fit.LabTrials;
import org.fitdnn.training.internal.fit.Ridge;
import org.fitdnn.training.internal.fit.Trainer;
import org.fitdnn.training.internal.setup.ModelData;
import org.fitdnn.training.internal.setup.Numerics;
import org.fitdnn.training.internal.setup.Plan;
import org.fitdnn.training.internal.setup.Planner;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.setup.Plugins;
import org.fitdnn.training.internal.setup.Rest;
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
    private final PluginResolver plugins;
    private final ModelData modelData;

    private Fitdnn(Catalog catalog) {
        this.catalog = catalog;
        PluginResolver resolver = new PluginResolver(catalog);
        plugins = resolver;
        modelData = new ModelData(resolver, path -> ModelFiles.read(path, resolver));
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
        return plugins.hardware(settings);
    }

    /** The same for a model. One that has a lab runs on that lab's twin, with any keys that the settings add. */
    public Hardware hardware(Model model, Settings settings) {
        return plugins.hardware(model.settings(), settings);
    }

    /** The task or the files that the settings name. With {@code init}, they are read as that model reads them. */
    public Data load(Settings settings) {
        return init(settings)
                .map(model -> load(model, settings))
                .orElseGet(() -> plugins.load(settings, Optional.empty()));
    }

    /** Data with a model's columns, image size and classes. What the settings leave out is as in its training. */
    public Data load(Model model, Settings settings) {
        return modelData.load(model, settings);
    }

    /** Every row of the file that the settings name, without targets, and read as the model's training read its own. */
    public Data inputs(Model model, Settings settings) {
        return modelData.inputs(model, settings, model.schema());
    }

    /** The same, but a table or an array is never taken for pixels: each row is the model's input as written. */
    public Dataset exactInputs(Model model, Path file) {
        boolean pixels = model.settings().get(DataOptions.INVERT)
                || file.toString().matches("(?i).*\\.(png|jpe?g|gif|bmp|tiff?)");
        return modelData
                .inputs(
                        model,
                        Settings.defaults().with(DataOptions.DATA, file.toString()),
                        pixels ? model.schema() : model.schema().withoutImage())
                .train();
    }

    /**
     * The part of {@link #load(Model, Settings)} to score on: its own test part; of the training's data, what was held out; and
     * of other data, all. A warning is logged if the model was fitted on some of it.
     */
    public TestPart testPart(Model model, Settings settings) {
        return modelData.testPart(model, settings);
    }

    /** Samples of your own as a test, with the same warning. */
    public TestPart testPart(Model model, Dataset samples) {
        return modelData.testPart(model, samples);
    }

    /** The samples of {@link #testPart(Model, Settings)}. */
    public Dataset testData(Model model, Settings settings) {
        return testPart(model, settings).samples();
    }

    /** Loads the data and trains. */
    public Run train(Settings settings) {
        return train(settings, load(settings));
    }

    public Run train(Settings settings, Data data) {
        return train(settings, data, Progress.NONE);
    }

    public Run train(Settings settings, Data data, Progress progress) {
        return train(plan(settings, data), progress);
    }

    /**
     * Trains a schedule of your own from random weights. All its neurons are the one that the settings name. If it carries
     * its state, the data is a series.
     */
    public Run trainSchedule(Schedule schedule, Settings settings, Data data) {
        if (!settings.get(Options.INIT).isEmpty()) {
            throw new BadInputException("the model of init has a schedule of its own; leave out one of the two");
        }
        nameSlowKernels();
        return train(
                new Planner(plugins, settings, data, Optional.empty(), Optional.of(schedule)).plan(), Progress.NONE);
    }

    private static Run train(Plan plan, Progress progress) {
        try (Trainer trainer = new Trainer(plan, progress)) {
            return judged(trainer.run(trainer.firstState(), Trainer.Keeper.NONE), plan.split());
        }
    }

    /** The run with the share of each scored part that its model was fitted on. */
    private static Run judged(Run run, Split split) {
        Map<String, Double> shares = new HashMap<>();
        split.validation()
                .ifPresent(part -> shares.put("validation", run.model().fittedShare(part)));
        split.test()
                .filter(part -> run.test().isPresent())
                .ifPresent(part -> shares.put("test", run.model().fittedShare(part)));
        shares.values().removeIf(share -> share == 0);
        Run judged = new Run(run.model(), run.epochs(), run.validation(), run.test(), shares);
        judged.warnings().forEach(LOG::warn);
        return judged;
    }

    /** Trains with checkpoints, going on from the folder's if it is resumed, and leaves the model and metrics there. */
    public Run train(Settings settings, Data data, Progress progress, RunFolder folder) {
        new Sources().addNamedIn(settings.asMap()).requireSpared(folder.replacedFiles());
        Plan plan = plan(settings, data);
        Run run = folder.complete(() -> train(plan, progress, folder));
        trials(settings, data).adviceOnSign(plan, run).ifPresent(LOG::warn);
        return run;
    }

    private Run train(Plan plan, Progress progress, RunFolder folder) {
        try (Trainer trainer = new Trainer(plan, progress)) {
            folder.begin(plan.settings());
            Checkpoints checkpoints = new Checkpoints(folder, plan, plugins);
            Run run;
            try {
                run = judged(trainer.run(checkpoints.restore(trainer.firstState()), checkpoints), plan.split());
            } finally {
                checkpoints.flush();
            }
            save(run.model(), folder.file(RunFolder.MODEL));
            AtomicFiles.write(
                    folder.file(RunFolder.METRICS),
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
        Plan plan = trials(settings, data).planWithKnobsTurned();
        Rest.warning(plan.start()).filter(text -> plan.get(Options.X0) == 0).ifPresent(LOG::warn);
        return plan;
    }

    private LabTrials trials(Settings settings, Data data) {
        return new LabTrials(catalog, settings, each -> {
            Optional<Model> parent = init(each).map(model -> modelData.asParent(model, data));
            return new Planner(plugins, each, data, parent, Optional.empty()).plan();
        });
    }

    private Optional<Model> init(Settings settings) {
        return Optional.of(settings.get(Options.INIT))
                .filter(path -> !path.isEmpty())
                .map(path -> ModelFiles.read(Path.of(path), plugins));
    }

    /**
     * Writes a model as JSON if the name ends in {@code .json}, and otherwise as safetensors.
     *
     * @throws BadInputException if its neuron has no spec from which it could be built again
     */
    public void save(Model model, Path file) {
        if (file.toString().endsWith(".json")) {
            saveJson(model, file);
        } else {
            ModelFiles.write(model, file, plugins);
        }
    }

    /** Writes a model as JSON, whatever the file is called. Any preprocessing is folded into the weights. */
    public void saveJson(Model model, Path file) {
        ModelFiles.writeJson(model, file, plugins);
    }

    /** Opens a run folder, a safetensors file or a JSON model. */
    public Model open(Path path) {
        Model model = ModelFiles.read(path, plugins);
        // Older models started from 0 without being asked to. A newer one is as its user chose.
        Rest.warning(model)
                .filter(text ->
                        !model.fittedRows().isKnown() && model.settings().get(Options.X0) == 0)
                .ifPresent(LOG::warn);
        return model;
    }

    /** The model with the solver, hardware, device and threads that the settings name; the device is the first by default. */
    public Model configure(Model model, Settings settings) {
        return configure(model, settings, hardware(model, settings));
    }

    /** The same, on a profile that is given as an object. */
    public Model configure(Model model, Settings settings, Hardware hardware) {
        return onSpecimen(model, settings, hardware, Math.max(1, settings.get(Options.DEVICE)));
    }

    private Model onSpecimen(Model model, Settings settings, Hardware hardware, int device) {
        model.requireRoomForPause(settings.get(Options.PAUSE));
        Numerics.Choice<Solver> solver = solver(model, settings, hardware);
        // A saved model names the solver of its settings, so they follow what was asked for.
        boolean asked =
                Stream.of(Options.SOLVER, Options.SUBSTEPS, Options.TOLERANCE).anyMatch(settings::isGiven);
        Settings own = Settings.defaults()
                .with(Options.SUBSTEPS, 0)
                .with(Options.TOLERANCE, 0.0)
                .with(solver.settings().only(List.of(Options.SOLVER, Options.SUBSTEPS, Options.TOLERANCE)));
        return (asked ? model.withSettings(own) : model)
                .withThreads(settings.get(Options.THREADS))
                .withSolver(numerics(model, settings).onSpecimen(solver.plugin(), settings, hardware, device));
    }

    private Numerics numerics(Model model, Settings user) {
        return new Numerics(plugins, model.schedule(), model.scheduled().neurons(), user);
    }

    private Numerics.Choice<Solver> solver(Model model, Settings settings, Hardware hardware) {
        return numerics(model, settings)
                .solver(Numerics.inherited(model.settings(), settings).with(settings), hardware);
    }

    /** Scores in float32, with as many threads as the model's settings say. A series is scored after its washout. */
    public Score evaluate(Model model, Dataset samples) {
        return withScorer(
                model, scorer -> scorer.score(samples.encoded(model.schema().encoding())));
    }

    /**
     * {@link Model#predict} for many samples at once, in float32. In a series the state is carried from row to row, and a
     * model that {@link Stepping#pools pools} gives one output for each sequence.
     */
    public double[][] predict(Model model, Dataset samples) {
        return withScorer(
                model, scorer -> scorer.outputs(samples.encoded(model.schema().encoding())));
    }

    /**
     * Runs a series model on a stream of steps, starting from rest.
     *
     * @throws BadInputException if the model does not give an output for each step
     */
    public Predictor predictor(Model model) {
        nameSlowKernels();
        return new StreamPredictor(model);
    }

    /** The model with W_out fitted by ridge regression: on the settings' device, or else across random ones of their hardware. */
    public Model refit(Model model, Dataset train, double penalty, Settings settings) {
        Model acting = onSpecimen(model, settings, hardware(model, settings), settings.get(Options.DEVICE));
        Dataset rows = train.encoded(model.schema().encoding());
        return withScorer(
                        settings.get(Options.BENCH).isEmpty()
                                ? acting.withSolver(BackToBack.sideBySide(acting.solver()))
                                : acting,
                        scorer -> Ridge.refit(model, scorer, rows, penalty))
                .withFittedRows(model.fittedRows().and(FittedRows.of(rows)));
    }

    private static <T> T withScorer(Model model, Function<Scorer, T> use) {
        nameSlowKernels();
        try (ThreadTeam team = new ThreadTeam(model.settings().get(Options.THREADS))) {
            return use.apply(new Scorer(model, new Workloads(model.scheduled().neurons()), team));
        }
    }

    /** @deprecated Use {@link #scheduleGradient}. */
    @Deprecated
    public Gradient gradient(Model model, Dataset samples, Settings settings) {
        return Gradient.of(model.folded(), configure(model, settings).solver(), estimator(model, settings), samples);
    }

    /** The gradient in the weights of {@link Model#foldedSchedule}, by the settings' solver and estimator. */
    public ScheduleGradient scheduleGradient(Model model, Dataset samples, Settings settings) {
        return ScheduleGradient.of(
                model.foldedSchedule(),
                model.stepping(),
                configure(model, settings).solver(),
                estimator(model, settings),
                samples);
    }

    private GradientEstimator estimator(Model model, Settings settings) {
        return numerics(model, settings)
                .estimator(solver(model, settings, hardware(settings)))
                .plugin();
    }

    private static void nameSlowKernels() {
        if (!KERNELS_NAMED.getAndSet(true) && !Kernels.useVectors()) {
            LOG.warn("Using the scalar kernels, which are several times slower: {}", Kernels.whyScalar());
        }
    }
}
