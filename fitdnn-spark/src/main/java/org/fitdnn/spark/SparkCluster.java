package org.fitdnn.spark;

import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.study.Cluster;
import org.fitdnn.study.Outcome;
import org.fitdnn.study.StudyFolder;
import org.fitdnn.study.Trial;

/**
 * Runs each trial as one Spark task. Executors need only Spark: our jars, the plug-ins and the data are sent to them.
 * Spark's own settings are read from system properties, such as {@code -Dspark.executor.memory=4g}.
 */
public final class SparkCluster implements Cluster {
    private static final Duration POLL = Duration.ofMillis(100);

    @Override
    public void run(
            String master,
            List<Path> plugins,
            List<Trial> trials,
            StudyFolder folder,
            BiConsumer<Trial, Outcome> finished) {
        BiConsumer<Trial, Outcome> record = (trial, outcome) -> {
            folder.record(trial, outcome);
            finished.accept(trial, outcome);
        };
        try (JavaSparkContext spark = connect(master);
                Shipment shipment =
                        new Shipment(spark, Fitdnn.withPlugins(plugins).catalog())) {
            shipment.sendClassPath();
            List<String> sentPlugins = plugins.stream().map(shipment::send).toList();
            // A job for each trial, so that each is recorded as it ends, and one that keeps failing stops no other.
            Map<Trial, JavaFutureAction<List<RemoteTrial.Result>>> running = new LinkedHashMap<>();
            for (Trial trial : trials) {
                try {
                    RemoteTrial remote =
                            new RemoteTrial(shipment.portable(trial.settings()), trial.cosineSamples(), sentPlugins);
                    running.put(
                            trial,
                            spark.parallelize(List.of(remote), 1)
                                    .map(RemoteTrial::run)
                                    .collectAsync());
                } catch (BadInputException e) {
                    record.accept(trial, new Outcome(Map.of(), 0, String.valueOf(e.getMessage())));
                }
            }
            while (!running.isEmpty()) {
                LockSupport.parkNanos(POLL.toNanos());
                for (Trial trial : running.entrySet().stream()
                        .filter(job -> job.getValue().isDone())
                        .map(Map.Entry::getKey)
                        .toList()) {
                    record.accept(
                            trial, receive(Objects.requireNonNull(running.remove(trial)), folder.modelFile(trial)));
                }
            }
        }
    }

    private static JavaSparkContext connect(String master) {
        if (!master.matches("local(\\[.+]|-cluster\\[.+])?|yarn|(spark|k8s)://.+")) {
            throw new BadInputException(
                    "--spark takes a master such as spark://HOST:7077, yarn or local[2], not '" + master + "'");
        }
        return new JavaSparkContext(new SparkConf()
                .setMaster(master)
                .setIfMissing("spark.app.name", "fitdnn")
                .setIfMissing("spark.ui.enabled", "false")
                .setIfMissing("spark.log.level", "ERROR")
                .setIfMissing(
                        "spark.executor.defaultJavaOptions",
                        "--add-modules=jdk.incubator.vector -Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0"));
    }

    private static Outcome receive(Future<List<RemoteTrial.Result>> job, Path modelFile) {
        try {
            RemoteTrial.Result result = job.get().get(0);
            if (!result.outcome.failed()) {
                AtomicFiles.write(modelFile, out -> out.write(result.model));
            }
            return result.outcome;
        } catch (ExecutionException e) {
            return new Outcome(
                    Map.of(),
                    0,
                    "Spark gave it up: "
                            + String.valueOf(e.getCause()).lines().findFirst().orElse(""));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the study was stopped");
        }
    }
}
