package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.fitdnn.api.BadInputException;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.cli.internal.report.Page;
import org.fitdnn.cli.internal.studies.Results;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.internal.io.Sources;
import org.fitdnn.study.Cluster;
import org.fitdnn.study.Outcome;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Options;
import org.fitdnn.training.RunFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that runs a study into a folder. */
abstract class StudyAction extends Action {
    static final String TABLE = "results.csv";

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "the study's folder; trials that it already holds are kept")
    private @Nullable Path out;

    @Option(names = "--jobs", paramLabel = "J", description = "trials to run at a time (default: one per core)")
    private int jobs = Runtime.getRuntime().availableProcessors();

    @Option(names = "--shard", paramLabel = "I/N", description = "run every Nth trial, starting with the Ith")
    private String shard = "1/1";

    @Option(
            names = "--merge",
            paramLabel = "DIR",
            arity = "1..*",
            description = "first take over the finished trials of other folders")
    private List<Path> merge = List.of();

    @Option(names = "--spark", paramLabel = "MASTER", description = "run the trials on Apache Spark")
    private @Nullable String spark;

    private @Nullable TrialRunner runner;

    StudyAction() {
        super(Options.all());
    }

    /** That of its page. */
    String kind() {
        return "study";
    }

    final int jobs() {
        if (jobs < 1) {
            throw new BadInputException("--jobs must be at least 1, not " + jobs);
        }
        return jobs;
    }

    final TrialRunner runner() {
        if (runner == null) {
            runner = new TrialRunner(fitdnn());
        }
        return runner;
    }

    final StudyFolder openFolder(Path byDefault) {
        if (!shard.matches("\\d{1,9}/\\d{1,9}")) {
            throw new BadInputException("--shard takes I/N, such as 2/8, not '" + shard + "'");
        }
        int slash = shard.indexOf('/');
        return new StudyFolder(
                out == null ? byDefault : out,
                Integer.parseInt(shard.substring(0, slash)),
                Integer.parseInt(shard.substring(slash + 1)));
    }

    final void run(Study study, StudyFolder folder) {
        List<Path> results =
                List.of(folder.path().resolve(TABLE), new Destinations(this).reportIn(folder.path(), kind()));
        new Destinations(this).requireNotRead(results);
        Sources sources = new Sources().addNamedIn(study.base().asMap());
        study.grid().forEach((name, values) -> values.forEach(value -> sources.addNamedIn(Map.of(name, value))));
        sources.requireSpared(results);
        merge.forEach(other -> folder.merge(study, other));
        List<Trial> pending = folder.pending(study);
        err().println("Running " + pending.size() + " of " + study.trials().size() + " trials");
        AtomicInteger done = new AtomicInteger();
        BiConsumer<Trial, Outcome> finished = (trial, outcome) -> err().printf(
                        Locale.ROOT,
                        "trial %d/%d %s  %s  (%.1f s)%n",
                        done.incrementAndGet(),
                        pending.size(),
                        trial.point(),
                        outcome.failed()
                                ? "failed: " + outcome.error()
                                : Output.lines(outcome.metrics()).strip().replace("\n", "  "),
                        outcome.seconds());
        if (spark == null) {
            folder.run(study, runner(), jobs(), finished);
        } else if (!pending.isEmpty()) {
            ServiceLoader.load(Cluster.class)
                    .findFirst()
                    .orElseThrow(() -> new BadInputException(
                            "--spark needs the module fitdnn-spark: copy its jar into spark-lib/, beside the launcher"))
                    .run(spark, plugins(), pending, folder, finished);
        }
    }

    /** Writes the table and the page, and prints the summary. The study has failed only if all its trials have. */
    final int finish(Results soFar, StudyFolder folder, Supplier<Map<String, Object>> extras) {
        Path table = folder.path().resolve(TABLE);
        Path page = folder.path().resolve(RunFolder.REPORT);
        Results results = soFar.publish(current -> Draft.write(folder.path(), List.of(), draft -> {
            current.writeCsv(draft.resolve(TABLE));
            Page.write(
                    draft.resolve(RunFolder.REPORT),
                    Output.record("study", current.forPage(), "extras", extras.get()),
                    "exhibits",
                    "curve",
                    "series",
                    "study");
        }));
        print(
                Output.record(
                        "results",
                        table.toString(),
                        "report",
                        page.toString(),
                        "trials",
                        results.rows(),
                        "failed",
                        results.failures()),
                results.summary() + (results.failures() > 0 ? results.failures() + " failed; see the table\n" : "")
                        + "results: " + table + "\nreport: " + page);
        return results.failures() > 0 && results.failures() == results.rows().size() ? 1 : 0;
    }
}
