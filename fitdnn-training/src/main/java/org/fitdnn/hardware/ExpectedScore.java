package org.fitdnn.hardware;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment.Channel;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Score;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Spread;

/**
 * What a bench should score once it is built: with its generator's bits, one full scale for J, fibres that are cut to a
 * tolerance, and no reset between inputs.
 *
 * @param hardware the profile that was scored
 * @param inputRange the full scale of J: the profile's, or else the largest |J| of the samples or of what is played
 * @param samplesPeak the largest |J| of the samples
 * @param ideal the score without impairments, with each input from rest
 * @param devices the score on each device
 */
public record ExpectedScore(
        Hardware hardware, double inputRange, double samplesPeak, Score ideal, List<Score> devices) {
    private static final int STREAMS = 16;

    public ExpectedScore {
        devices = List.copyOf(devices);
    }

    /** On devices 1 to {@code devices}, with a full scale of J that also holds {@code playedPeak}. The settings give the seed and the threads. */
    public static ExpectedScore measure(
            Fitdnn fitdnn,
            Model model,
            Dataset samples,
            BenchSetup bench,
            int pause,
            double playedPeak,
            Settings settings,
            int devices) {
        double samplesPeak =
                Playlist.inputPeak(model, samples.encoded(model.schema().encoding()));
        double inputRange =
                bench.levels(Channel.INPUT, Math.max(samplesPeak, playedPeak)).fullScale();
        Hardware built = bench.withInputRange(inputRange)
                .with(Map.of(Profiles.DELAY_ERROR, Double.toString(bench.delayTolerance())));
        Settings own = settings.only(List.of(Options.SEED, Options.THREADS));
        Settings played = model.isOneSeries() ? own : own.with(Options.PAUSE, pause);
        return new ExpectedScore(
                built,
                inputRange,
                samplesPeak,
                fitdnn.evaluate(fitdnn.configure(model, own), samples),
                IntStream.rangeClosed(1, devices)
                        .mapToObj(serial -> fitdnn.evaluate(
                                fitdnn.configure(model, played.with(Options.DEVICE, serial), built), samples))
                        .toList());
    }

    /**
     * What a lab should score, on so many benches that are drawn within its errors, each at one moment of its drift. The ideal
     * score is that of its twin.
     *
     * @param played what is exported, which decides the generator's levels
     * @param scored rows with targets; the same, if it has any
     */
    public static ExpectedScore inLab(Fitdnn fitdnn, Playback played, Playback scored, Settings settings, int devices) {
        Model exported = played.withPlayedModulations();
        int unscored = exported.stepping().washout() + scored.leadRows();
        Model model = exported.isOneSeries()
                ? exported.withSettings(Settings.defaults().with(Options.WASHOUT, unscored))
                : exported;
        Settings own = settings.only(List.of(Options.SEED, Options.THREADS));
        Settings queued = model.isOneSeries() ? own : own.with(Options.PAUSE, played.pause());
        Hardware built = fitdnn.hardware(model, model.settings())
                .with(
                        played.driveStep() > 0
                                ? Map.of("drive.input-step", Double.toString(played.driveStep()))
                                : Map.of());
        Dataset samples = model.isOneSeries() ? sideBySide(scored.rowsAfterLead(), unscored) : scored.rowsAfterLead();
        double peak = Playlist.inputPeak(model, samples);
        return new ExpectedScore(
                built,
                peak,
                peak,
                fitdnn.evaluate(fitdnn.configure(model, queued), samples),
                IntStream.rangeClosed(1, devices)
                        .mapToObj(serial -> fitdnn.evaluate(
                                fitdnn.configure(model, queued.with(Options.DEVICE, serial), built), samples))
                        .toList());
    }

    /** A series as several that are solved at once, which is many times quicker. Each repeats the steps before it as its lead. */
    private static Dataset sideBySide(Dataset series, int lead) {
        int stride = Math.max(1, (series.size() - lead + STREAMS - 1) / STREAMS);
        int[] firsts = IntStream.iterate(
                        0, first -> first == 0 || first + lead < series.size(), first -> first + stride)
                .toArray();
        return series.subset(Arrays.stream(firsts)
                        .flatMap(first -> IntStream.range(first, Math.min(series.size(), first + lead + stride)))
                        .toArray())
                .asSeries(IntStream.range(0, firsts.length)
                        .map(i -> i * (lead + stride))
                        .toArray());
    }

    /** Each of a score's figures, such as {@code testAccuracy}, over the devices. */
    public Map<String, Spread> figures() {
        Map<String, Spread> figures = new LinkedHashMap<>();
        for (String key : ideal.asMap("test").keySet()) {
            figures.put(
                    key,
                    Spread.of(devices.stream()
                            .map(score ->
                                    Objects.requireNonNull(score.asMap("test").get(key)))
                            .toList()));
        }
        return figures;
    }
}
