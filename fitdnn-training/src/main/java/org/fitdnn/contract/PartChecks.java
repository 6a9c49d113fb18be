package org.fitdnn.contract;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.api.training.Optimizer;

/** The contracts of the smaller kinds of plug-in. */
final class PartChecks {
    private static final double STEP = 1e-5;

    private PartChecks() {}

    static void add(BiConsumer<String, Runnable> checks, Object plugin) {
        if (plugin instanceof DelayStrategy strategy) {
            checks.accept("its delays are valid and repeatable", () -> checkDelays(strategy));
        } else if (plugin instanceof Optimizer optimizer) {
            checks.accept("it descends, repeatably, within its range", () -> checkOptimizer(optimizer));
        } else if (plugin instanceof Augmentation augmentation) {
            checks.accept(
                    "it is finite, repeatable, and stays within its sample", () -> checkAugmentation(augmentation));
        } else if (plugin instanceof Impairment impairment) {
            checks.accept(
                    "it is finite and repeatable",
                    () -> Check.requireClose("a second device", effects(impairment), effects(impairment), 0));
            checks.accept(
                    "its slopes match finite differences wherever it is smooth",
                    () -> checkSlopes(manufactured(impairment, new RandomStream(1))));
        } else if (plugin instanceof DataReader reader) {
            checks.accept("it does not claim a file of random bytes", () -> checkReader(reader));
        }
    }

    private static void checkDelays(DelayStrategy strategy) {
        for (int loops : new int[] {1, 2, 7, 30}) {
            List<Integer> delays = strategy.choose(100, loops, 0, new RandomStream(loops));
            Check.require(
                    delays.equals(strategy.choose(100, loops, 0, new RandomStream(loops))),
                    () -> "the same random stream gave other delays for D = " + loops);
            Check.require(
                    !delays.isEmpty()
                            && new HashSet<>(delays).size() == delays.size()
                            && delays.stream().allMatch(delay -> delay >= 1 && delay <= 199),
                    () -> "for N = 100 and D = " + loops + " it gave " + delays
                            + ", which are not distinct values from 1 to 199");
        }
    }

    /** Minimises |w|² / 2 over entries 0 to 15, of which the last is padding. */
    private static double[] descend(Optimizer optimizer) {
        float[] weights = new float[32];
        Arrays.fill(weights, 1);
        weights[15] = 0;
        float[][] state = new float[optimizer.stateSize()][weights.length];
        for (int step = 1; step <= 50; step++) {
            optimizer.update(new Optimizer.Step(step, 0.01f, 0), weights, weights.clone(), state, 0, 16);
        }
        return widened(weights);
    }

    private static void checkOptimizer(Optimizer optimizer) {
        double[] weights = descend(optimizer);
        Check.requireClose("a second descent", descend(optimizer), weights, 0);
        Check.require(Math.abs(weights[0]) < 1, () -> "50 steps on w^2 / 2 took w from 1 to " + weights[0]);
        Check.require(weights[15] == 0, () -> "a padding entry became " + weights[15]);
        Check.require(
                Arrays.stream(weights, 16, 32).allMatch(weight -> weight == 1),
                () -> "it changed entries outside its range");
    }

    private static void checkAugmentation(Augmentation augmentation) {
        Schema schema = Schema.classification(48, List.of("a", "b")).withImage(new ImageShape(4, 4, 3));
        LongFunction<double[]> applied = key -> {
            float[] values = new float[3 * 48];
            for (int i = 0; i < 48; i++) {
                values[48 + i] = (i + 1) / 48f;
            }
            augmentation.apply(values, 48, schema, key);
            return widened(values);
        };
        for (long key = 0; key < 20 && augmentation.objection(schema).isEmpty(); key++) {
            double[] values = applied.apply(key);
            Check.requireClose("the same key again", applied.apply(key), values, 0);
            Check.require(
                    IntStream.range(0, values.length).allMatch(i -> i / 48 == 1 || values[i] == 0),
                    () -> "it wrote outside its sample");
        }
    }

    private static Impairment manufactured(Impairment impairment, RandomStream random) {
        return impairment.manufactureFor(
                Schedule.paper(1, 4, 2, 1, List.of(4), new Schedule.Relaxation(1, 0))
                        .build(),
                random);
    }

    private static void checkSlopes(Impairment made) {
        for (int i = 0; i < 60; i++) {
            double at = -3 + 0.1 * (i + 0.37);
            requireSlope("modulate", made.modulationSlope(0, at), gain -> made.modulate(0, gain), at);
            requireSlope(
                    "measure",
                    made.measurementSlope(at, new RandomStream(1)),
                    x -> made.measure(x, new RandomStream(1)),
                    at);
            // The second step is the peak, so that a scale that follows the peak stays as it is.
            double[] error = {1, 0};
            made.generateBack(new double[] {at, 4}, error);
            requireSlope(
                    "generate",
                    error[0],
                    step -> {
                        double[] signal = {step, 4};
                        made.generate(signal);
                        return signal[0];
                    },
                    at);
        }
    }

    /** Where it is flat or jumps, the error may pass straight through. */
    private static void requireSlope(String method, double claimed, DoubleUnaryOperator f, double at) {
        double left = (f.applyAsDouble(at) - f.applyAsDouble(at - STEP)) / STEP;
        double right = (f.applyAsDouble(at + STEP) - f.applyAsDouble(at)) / STEP;
        double slack = 1e-3 * Math.max(1, Math.abs(left));
        Check.require(
                left == 0 || Math.abs(left - right) > slack || Math.abs(claimed - left) <= slack,
                () -> "the slope of " + method + " is " + Check.number(claimed) + " at " + Check.number(at)
                        + ", but finite differences give " + Check.number(left));
    }

    private static double[] effects(Impairment impairment) {
        RandomStream random = new RandomStream(1);
        Impairment made = manufactured(impairment, random);
        double[] signal = {0.3, -0.7, 0};
        made.generate(signal);
        return DoubleStream.concat(
                        Arrays.stream(signal),
                        DoubleStream.of(
                                made.lag(),
                                made.modulate(0, 0.4),
                                made.modulate(0, 0),
                                made.delayOffset(0),
                                made.processNoise(),
                                made.drift(7, 1),
                                made.readOffset(random),
                                made.measure(0.4, random)))
                .toArray();
    }

    private static void checkReader(DataReader reader) {
        byte[] noise = new byte[5000];
        new Random(1).nextBytes(noise);
        try {
            Path file = Files.write(Files.createTempFile("fitdnn-check", ""), noise);
            try {
                Check.require(
                        !reader.recognises(file),
                        () -> "it recognised 5000 random bytes, so it would take other readers' files");
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static double[] widened(float[] values) {
        return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
    }
}
