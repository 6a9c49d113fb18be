package org.fitdnn.cli.internal.commands;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Data;
import org.fitdnn.baseline.Rivals;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.RivalsPage;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.study.Outcome;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Trains a network for several seeds, and sets it beside a tuned reservoir, a polynomial and a linear model.")
final class Compare extends StudyAction {
    @Option(
            names = "--seeds",
            paramLabel = "K",
            description = "how many networks to train, from --seed on (default: 3)")
    private int seeds = 3;

    @Option(
            names = "--forecast",
            paramLabel = "K",
            description = "the steps of a forecast's free runs, or 0 for none (default: up to 1000)")
    private @Nullable Integer forecast;

    @Override
    String kind() {
        return "comparison";
    }

    @Override
    public Integer call() {
        Settings given = given();
        if (forecast != null && forecast < 0) {
            throw new BadInputException("--forecast must be at least 0, not " + forecast);
        }
        Data data = runner().data(given);
        Study study = Rivals.study(fitdnn(), given, data, seeds);
        List<String> impairments = announceHardware(given);
        try (StudyFolder folder = openFolder(Output.newFolder("compare"))) {
            run(study, folder);
            List<Model> networks = networks(study, folder);
            err().println("Tuning the rivals");
            Rivals rivals = Rivals.of(
                    fitdnn(), networks, data, forecast == null ? OptionalInt.empty() : OptionalInt.of(forecast));
            rivals.warnings().forEach(warning -> err().println("warning: " + warning));
            RivalsPage page = new RivalsPage(rivals);
            Draft.write(folder.path(), List.of(), draft -> {
                page.writeCsv(draft.resolve(TABLE));
                page.write(draft.resolve(RunFolder.REPORT));
            });
            Path table = folder.path().resolve(TABLE);
            Path report = folder.path().resolve(RunFolder.REPORT);
            Map<String, Object> json = page.figures();
            json.putAll(Output.record(
                    "impairments",
                    impairments,
                    "results",
                    table.toString(),
                    "report",
                    report.toString(),
                    "models",
                    study.trials().stream()
                            .map(folder::modelFile)
                            .filter(Files::exists)
                            .map(Path::toString)
                            .toList()));
            return print(json, page.text() + "results: " + table + "\nreport: " + report);
        }
    }

    /** Leaving out a seed that failed would flatter the network. */
    private List<Model> networks(Study study, StudyFolder folder) {
        List<Model> networks = new ArrayList<>();
        for (Trial trial : study.trials()) {
            Optional<Outcome> outcome = folder.outcome(trial);
            if (outcome.filter(Outcome::failed).isPresent()) {
                throw new NumericalException("the training with " + trial.point() + " failed: "
                        + outcome.get().error());
            }
            outcome.ifPresent(done -> networks.add(fitdnn().open(folder.modelFile(trial))
                    .withThreads(given().isGiven(Options.THREADS) ? given().get(Options.THREADS) : jobs())));
        }
        return networks;
    }
}
