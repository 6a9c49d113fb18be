package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.fitdnn.Fitdnn;
import org.fitdnn.training.Progress;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of a folder that already holds a result. */
class LostWorkTest {
    private static final String SMALL = "--nodes 4 --loops 3 --epochs 1 --threads 1";

    @TempDir
    Path temp;

    private Path data;
    private Path run;

    @BeforeEach
    void trainOnce() throws IOException {
        data = Cli.table(temp.resolve("table.csv"));
        run = temp.resolve("run");
        assertThat(train("").code()).isZero();
    }

    private Cli train(String options) {
        return Cli.run(("train " + SMALL + " " + options).strip(), "--data", data, "--out", run);
    }

    @Test
    void aCrossValidationAndARunDoNotShareAFolder() {
        Map<String, String> before = Contents.of(run);
        assertThat(train("--folds 2").err()).contains("already holds a run");
        assertThat(Contents.of(run)).isEqualTo(before);

        assertThat(train("--folds 3 --overwrite").code()).isZero();
        assertThat(train("--folds 2 --overwrite").code()).isZero();
        assertThat(run.toFile().list()).containsExactlyInAnyOrder(".lock", "fold-1", "fold-2", "metrics.json");
        assertThat(train("--folds 2").err()).contains("Fold 2 of 2, from its checkpoint");
        assertThat(train("--folds 2 --seed 2").err()).contains("already holds a run");

        assertThat(train("--overwrite").code()).isZero();
        assertThat(Contents.of(run).keySet()).isEqualTo(before.keySet());
    }

    @Test
    void aStoppedRunLeavesTheOldOneWholeAndReplacesItWhenResumed() throws IOException {
        Files.writeString(run.resolve("notes.txt"), "mine");
        Map<String, String> before = Contents.of(run);
        Fitdnn fitdnn = Fitdnn.create();
        Settings other = Settings.of(Map.of("data", data, "nodes", 5, "loops", 2, "epochs", 1));
        Progress stop = new Progress() {
            @Override
            public boolean shouldStop() {
                return true;
            }
        };
        try (RunFolder folder = RunFolder.create(run, true)) {
            assertThatThrownBy(() -> fitdnn.train(other, fitdnn.load(other), stop, folder))
                    .isInstanceOf(CancellationException.class);
        }
        assertThat(Contents.of(run)).containsAllEntriesOf(before);

        Cli.ok("train --resume", run);
        assertThat(fitdnn.open(run).scheduled().parameters().input().data)
                .containsExactly(
                        fitdnn.train(other).model().scheduled().parameters().input().data);
        assertThat(Contents.of(run).keySet()).isEqualTo(before.keySet());
    }

    @Test
    void aRunIsRepeatedInPlaceFromItsConfigButDoesNotChangeThat() {
        Path config = run.resolve(RunFolder.CONFIG);
        Map<String, String> before = Contents.of(run);
        Cli.ok("train --overwrite --config", config, "--out", run);
        assertThat(Cli.run("train --overwrite --seed 2 --config", config, "--out", run)
                        .err())
                .contains(config + " is needed as an input");
        assertThat(Contents.of(run)).containsEntry(RunFolder.CONFIG, before.get(RunFolder.CONFIG));
    }

    @Test
    void anExportTakesAwayTheChannelsOfAnotherModel() {
        Path bench = temp.resolve("bench");
        Cli.ok("export --format awg --devices 0", run, "--out", bench);
        Cli.ok("export --format waveforms --overwrite", run, "--out", bench);
        assertThat(bench.toFile().list()).contains("M_3.csv", "waveforms.csv");

        assertThat(train("--loops 2 --overwrite").code()).isZero();
        Cli.ok("export --format awg --devices 0 --overwrite", run, "--out", bench);
        assertThat(bench.toFile().list()).contains("M_2.csv").doesNotContain("M_3.csv", "waveforms.csv");
    }

    @Test
    void aReportIsNotReplacedByOneOfAnotherKind() throws IOException {
        Path study = Files.writeString(temp.resolve("study.toml"), "[grid]\nseed = [1]\n");
        assertThat(Cli.run("sweep", study, SMALL, "--data", data, "--out", run).err())
                .contains("holds a run");
        Cli.ok("sweep", study, SMALL, "--data", data, "--out", temp.resolve("study"));
        assertThat(Cli.run("probe sin --out", temp.resolve("study")).err()).contains("holds a study");
    }
}
