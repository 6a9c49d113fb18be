package org.fitdnn.cli.internal.report;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.baseline.Comparison;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.output.OutputScores;
import org.fitdnn.hardware.HardwareScore;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The report of one training. */
public final class RunReport {
    private static final Logger LOG = LoggerFactory.getLogger(RunReport.class);
    private static final int BUDGET_SAMPLES = 2_000;

    /** A ridge refit costs the cube of the read-out nodes, and training only their number. */
    private static final int MOST_COMPARED_NODES = 1_000;

    private static final String TWIN =
            "The scores were measured on the bench. Signals, outputs and comparisons are those of its simulated twin.";

    private RunReport() {}

    /** Returns what the loops add, as the report gives it. */
    public static Optional<Comparison> write(Fitdnn fitdnn, Run run, Split split, RunFolder folder) {
        Settings settings = run.model().settings();
        // An experiment in the loop is not played again for the sake of a picture.
        Settings simulated = settings.with(Options.BENCH, "");
        Model model = fitdnn.configure(run.model(), simulated);
        Optional<Score> score = run.test().or(run::validation);
        Dataset samples = (run.test().isPresent() ? split.test() : split.validation()).orElse(split.train());
        List<String> impairments = fitdnn.hardware(settings).impairments();
        Optional<String> chance = score.flatMap(found -> NearChance.of(found, samples));
        chance.ifPresent(LOG::warn);
        Map<String, Object> data = Output.record(
                "settings", settings.asMap(),
                "scores", run.scores(),
                "byOutput", OutputScores.of(List.of(run)).json(),
                "warnings",
                        Stream.concat(
                                        Stream.concat(run.warnings().stream(), chance.stream()),
                                        Stream.of(TWIN)
                                                .filter(note -> !settings.get(Options.BENCH)
                                                        .isEmpty()))
                                .toList(),
                "epochs", run.epochs().stream().map(Epoch::asMap).toList(),
                "impairments", impairments,
                "part", run.test().isPresent() ? "test" : run.validation().isPresent() ? "validation" : "training");
        score.ifPresent(found -> data.put("exhibits", Exhibits.of(fitdnn, model, samples, found)));
        Optional<Comparison> comparison = compare(fitdnn, run.model(), split.train(), samples);
        comparison.ifPresent(found -> data.put("comparison", found));

        TimeSignals signals = new TimeSignals(model, samples);
        data.put("signals", signals.of(stages(fitdnn, run, simulated, folder)));
        data.put("curve", CurveSection.of(model.scheduled().neurons().get(0), signals.visited()));
        if (!impairments.isEmpty()) {
            try {
                data.put(
                        "budget",
                        budget(fitdnn, run.model(), Exhibits.some(samples, model, BUDGET_SAMPLES), simulated));
            } catch (NumericalException e) {
                LOG.warn("The report has no error budget: {}", e.getMessage());
            }
        }
        Page.write(folder.file(RunFolder.REPORT), data, "exhibits", "curve", "series", "signals", "run");
        return comparison;
    }

    /** A rival that fails must not cost the run its report. */
    private static Optional<Comparison> compare(Fitdnn fitdnn, Model model, Dataset train, Dataset scored) {
        if (model.schedule().readoutNodes() > MOST_COMPARED_NODES) {
            LOG.info(
                    "The report does not say what the loops add: refitting more than {} read-out nodes is slow",
                    MOST_COMPARED_NODES);
            return Optional.empty();
        }
        try {
            return Optional.of(Comparison.measure(fitdnn, model, train, scored));
        } catch (NumericalException | BadInputException e) {
            LOG.warn("The report does not say what the loops add: {}", e.getMessage());
            return Optional.empty();
        }
    }

    private static SortedMap<Integer, Model> stages(Fitdnn fitdnn, Run run, Settings trained, RunFolder folder) {
        // A curve needs three digits, and marching to six takes some thirty times as many steps.
        boolean marchesUnbounded = trained.get(Options.SOLVER).equals("trapezoid")
                && trained.partsOf(Options.SOLVER.name()).isEmpty()
                && trained.get(Options.SUBSTEPS) == 0
                && trained.get(Options.TOLERANCE) == 0;
        Settings simulated = marchesUnbounded ? trained.with(Options.TOLERANCE, 1e-3) : trained;
        Schedule schedule = run.model().schedule();
        SortedMap<Integer, Model> stages =
                new TreeMap<>(Map.of(run.epochs().size(), fitdnn.configure(run.model(), simulated)));
        for (int epoch : folder.snapshotEpochs()) {
            if (epoch < run.epochs().size() && TimeSignals.showsHistory(schedule)) {
                Model earlier = fitdnn.open(folder.snapshot(epoch));
                stages.put(
                        epoch,
                        earlier.schedule().loops().size() == schedule.loops().size()
                                ? fitdnn.configure(earlier, simulated)
                                : earlier);
            }
        }
        return stages;
    }

    private static Map<String, Object> budget(Fitdnn fitdnn, Model model, Dataset samples, Settings simulated) {
        HardwareScore budget = HardwareScore.measure(fitdnn, model, samples, simulated, 1);
        return Output.record(
                "key",
                Score.key("", model.schema()),
                "samples",
                budget.ideal().samples(),
                "ideal",
                budget.ideal().value(),
                "all",
                budget.mean(),
                "costs",
                budget.alone().keySet().stream()
                        .map(name -> List.of(name, budget.cost(name)))
                        .toList());
    }
}
