package org.fitdnn.cli.internal.report;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.hardware.HardwareScore;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Run;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Split;

/** The report of one training. */
public final class RunReport {
    private static final int BUDGET_SAMPLES = 2_000;

    private RunReport() {}

    public static void write(Fitdnn fitdnn, Run run, Split split, RunFolder folder) {
        Settings settings = run.model().settings();
        Model model = fitdnn.configure(run.model(), settings);
        Optional<Score> score = run.test().or(run::validation);
        Dataset samples = (run.test().isPresent() ? split.test() : split.validation()).orElse(split.train());
        List<String> impairments = fitdnn.hardware(settings).impairments();
        Map<String, Object> data = Output.record(
                "settings",
                settings.asMap(),
                "scores",
                run.scores(),
                "epochs",
                run.epochs().stream().map(Epoch::asMap).toList(),
                "impairments",
                impairments,
                "part",
                run.test().isPresent() ? "test" : "validation");
        score.ifPresent(found -> data.put("exhibits", Exhibits.of(fitdnn, model, samples, found)));

        // An experiment in the loop is not played again for the sake of a picture.
        Settings simulated = settings.with(Options.BENCH, "");
        SortedMap<Integer, Model> stages =
                new TreeMap<>(Map.of(run.epochs().size(), fitdnn.configure(run.model(), simulated)));
        for (int epoch : folder.snapshotEpochs()) {
            if (epoch < run.epochs().size()
                    && TimeSignals.showsHistory(model.network().architecture())) {
                Model earlier = fitdnn.open(folder.snapshot(epoch));
                stages.put(
                        epoch,
                        earlier.network().architecture().loops() == settings.get(Options.LOOPS)
                                ? fitdnn.configure(earlier, simulated)
                                : earlier);
            }
        }
        data.put("signals", TimeSignals.of(stages, samples));
        if (!impairments.isEmpty()) {
            Dataset some = Exhibits.evenlySpaced(samples, BUDGET_SAMPLES);
            HardwareScore budget = HardwareScore.measure(fitdnn, run.model(), some, simulated, 1);
            data.put(
                    "budget",
                    Output.record(
                            "key",
                            Score.key("", model.schema()),
                            "samples",
                            some.size(),
                            "ideal",
                            budget.ideal().value(),
                            "all",
                            budget.mean(),
                            "costs",
                            impairments.stream()
                                    .map(name -> List.of(name, budget.cost(name)))
                                    .toList()));
        }
        Page.write(folder.path().resolve(RunFolder.REPORT), data, "exhibits", "signals", "run");
    }
}
