package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.fitdnn.cli.internal.studies.Published;
import org.fitdnn.cli.internal.studies.Reproduction;
import org.fitdnn.cli.internal.studies.Results;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.training.Options;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StudiesTest {
    @TempDir
    Path temp;

    private Path study(String grid) throws IOException {
        return Files.writeString(
                temp.resolve("study.toml"),
                "data = '" + Cli.table(temp.resolve("table.csv"))
                        + "'\nnodes = 6\nepochs = 3\nneuron = 'mackey-glass'\n[grid]\n" + grid);
    }

    /** Without the columns that tell of time. */
    private List<String> results(String folder) throws IOException {
        return Files.readAllLines(temp.resolve(folder).resolve("results.csv")).stream()
                .map(line -> line.replaceAll(",done,[\\d.]+,", ","))
                .toList();
    }

    @Test
    void jobsAndShardsGiveTheSameTable() throws IOException {
        Path study = study("neuron.p = [1, 3]\n'hardware.readout.noise' = [0, 0.2]\nseed = [1, 2]\n");
        Cli.ok("sweep", study, "--jobs 1 --out", temp.resolve("one"));
        Cli.ok("sweep", study, "--jobs 2 --out", temp.resolve("two"));
        Cli.ok("sweep", study, "--shard 1/3 --out", temp.resolve("shared"));
        Cli.ok("sweep", study, "--shard 2/3 --out", temp.resolve("shared"));
        Cli.ok("sweep", study, "--shard 3/3 --out", temp.resolve("apart"));
        assertThat(Cli.ok("sweep", study, "--out", temp.resolve("shared"), "--merge", temp.resolve("apart"))
                        .err())
                .contains("Running 0 of 8");
        assertThat(results("one")).hasSize(9).isEqualTo(results("two")).isEqualTo(results("shared"));
        assertThat(results("one").get(0)).startsWith("neuron.p,hardware.readout.noise,seed,testAccuracy");
        assertThat(results("one").stream().skip(1).map(line -> line.split(",")[4]))
                .doesNotHaveDuplicates();
    }

    @Test
    void aSlowShardDoesNotLeaveItsOlderTableOverTheWholeOne() throws IOException {
        Path file = study("seed = [1, 2]\n");
        Path shared = temp.resolve("shared");
        Cli.ok("sweep", file, "--shard 1/2 --out", shared);
        try (StudyFolder folder = new StudyFolder(shared, 1, 2)) {
            Results older = new Results("study", Study.read(file), folder, Published.NONE);
            Results last = older.publish(results -> {
                // The other shard ends just before this one writes.
                Cli.ok("sweep", file, "--shard 2/2 --out", shared);
                results.writeCsv(shared.resolve("results.csv"));
            });
            assertThat(older.rows()).hasSize(1);
            assertThat(last.rows()).hasSize(2);
        }
        assertThat(results("shared")).hasSize(3);
    }

    @Test
    void aFinishedShardDoesNotKeepWritingForThoseThatStillRun() throws IOException {
        Path file = study("seed = [1, 2, 3]\n");
        Path shared = temp.resolve("shared");
        try (StudyFolder folder = new StudyFolder(shared, 1, 3)) {
            Results own = new Results("study", Study.read(file), folder, Published.NONE);
            assertThat(own.publish(results -> Cli.ok("sweep", file, "--shard 2/3 --out", shared)))
                    .isSameAs(own);
        }
    }

    @Test
    void aFailedTrialIsRecordedAndFinishedOnesAreKept() throws IOException {
        JsonNode first = Cli.json("sweep", study("neuron = ['=1+1', 'sin']\n"), "--out", temp.resolve("out"));
        assertThat(first.get("trials").findValuesAsText("status")).containsExactly("failed", "done");
        assertThat(results("out").get(1)).startsWith("'=1+1,").contains("unknown neuron");
        assertThat(Cli.ok("sweep", study("neuron = ['sin', 'tanh']\n"), "--out", temp.resolve("out"))
                        .err())
                .contains("Running 1 of 2");
        assertThat(Cli.run("sweep", study("thetta = [1]\n"), "--out", temp.resolve("out"))
                        .err())
                .contains("study.toml", "theta");
    }

    @Test
    void eachOfThePapersStudiesHasValidTrialsAndItsFigures() throws IOException {
        for (Reproduction reproduction : Reproduction.ALL) {
            assertThat(reproduction.study().trials())
                    .isNotEmpty()
                    .allMatch(trial -> trial.settings().get(Options.PRESET).equals("paper"));
        }
        Cli nodes = Cli.ok(
                "reproduce nodes --quick --nodes 50 --task fashion-mnist --cache",
                temp,
                "--out",
                temp.resolve("nodes"));
        assertThat(nodes.err()).contains("Estimated running time");
        assertThat(results("nodes")).hasSize(2);
        assertThat(Cli.ok("reproduce confusion --quick --cache", temp, "--out", temp.resolve("none"))
                        .err())
                .contains("Skipping svhn", "Skipping cifar10");
        assertThat(Cli.ok("reproduce sines --quick --layers 2 --out", temp.resolve("sines"))
                        .out())
                .contains("task=sine5", "The paper plots");
    }
}
