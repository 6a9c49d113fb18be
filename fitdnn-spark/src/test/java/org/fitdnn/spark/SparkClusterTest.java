package org.fitdnn.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;
import org.fitdnn.study.TrialRunner;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class SparkClusterTest {
    @TempDir
    Path temp;

    @Test
    @Tag("tools")
    @Timeout(300)
    void separateExecutorsGiveTheLocalResultsEvenIfOneIsKilled() throws IOException {
        Random random = new Random(1);
        Path table = Files.write(
                temp.resolve("a table.csv"),
                Stream.concat(
                                Stream.of("u,v,label"),
                                Stream.generate(random::nextGaussian)
                                        .limit(400)
                                        .map(u ->
                                                u + "," + random.nextGaussian() + "," + (u * u > 0.5 ? "far" : "near")))
                        .toList());
        // A relative path, which means nothing in an executor's folder.
        Path delays = Files.writeString(Path.of("target", "delays.txt"), "9 12 14");
        Settings base =
                Settings.of(Map.of("data", table, "nodes", 12, "epochs", 150, "delays", "file", "delays.path", delays));
        Study study =
                new Study(base, Map.of("neuron", List.of("sin", "softsign"), "seed", List.of("1", "2", "3", "4")), 0);
        List<Path> plugins = List.of(plugin());

        AtomicInteger executors = new AtomicInteger();
        try (StudyFolder here = new StudyFolder(temp.resolve("here"));
                StudyFolder there = new StudyFolder(temp.resolve("there"))) {
            here.run(study, new TrialRunner(Fitdnn.withPlugins(plugins)), 1, (trial, outcome) -> {});
            new SparkCluster().run("local-cluster[2,1,1024]", plugins, study.trials(), there, (trial, outcome) -> {
                List<ProcessHandle> children =
                        ProcessHandle.current().children().toList();
                if (executors.compareAndSet(0, children.size())) {
                    children.get(0).destroyForcibly();
                }
            });

            assertThat(executors).hasValue(2);
            for (Trial trial : study.trials()) {
                assertThat(there.outcome(trial).orElseThrow().error()).isEmpty();
                assertThat(there.outcome(trial).orElseThrow().metrics())
                        .containsKey("testAccuracy")
                        .isEqualTo(here.outcome(trial).orElseThrow().metrics());
                assertThat(there.modelFile(trial)).isNotEmptyFile();
            }
        }
    }

    /** Compiled here, so that it is on no class path and can reach the executors only by being sent. */
    private Path plugin() throws IOException {
        Path folder = Files.createDirectories(temp.resolve("plugin"));
        Path source = Files.writeString(folder.resolve("Soft.java"), """
                import org.fitdnn.api.neuron.*;
                public class Soft extends org.fitdnn.api.guice.FitdnnModule {
                    protected void configure() {
                        register(Neuron.class, "softsign", "soft", none -> (Nonlinearity) a -> a / (1 + Math.abs(a)));
                    }
                }""");
        assertThat(javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", source.toString()))
                .isZero();
        Files.writeString(
                Files.createDirectories(folder.resolve("META-INF/services")).resolve(FitdnnModule.class.getName()),
                "Soft");
        return folder;
    }
}
