package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/**
 * The gains and delays of a bench's loops, as fitted to {@link Recording recordings} of it.
 *
 * @param gainFactors for each loop, the gain that acts over the gain that is set
 * @param delayOffsets by how many slots each loop is too long
 * @param skew by how many slots the recordings' clock is ahead of the generator's
 * @param misfitBefore the root-mean-square error with nominal loops, over the spread of the recordings
 * @param misfit the same with the fitted loops
 */
public record LoopCalibration(
        List<Estimate> gainFactors, List<Estimate> delayOffsets, double skew, double misfitBefore, double misfit) {
    private static final double DOUBTFUL_MISFIT = 0.15;
    private static final double HOPELESS_MISFIT = 0.5;
    private static final double WANTED_GAIN_ERROR = 0.01;
    private static final double WANTED_DELAY_ERROR = 0.02;

    /** A value with its standard error. */
    public record Estimate(double value, double error) {}

    public LoopCalibration {
        gainFactors = List.copyOf(gainFactors);
        delayOffsets = List.copyOf(delayOffsets);
    }

    /**
     * Fits by least squares. The recordings are all of one network.
     *
     * @param hardware what else is known of the bench, above all its bandwidth
     * @throws BadInputException if no loops make the simulation resemble the recordings
     */
    public static LoopCalibration fit(Fitdnn fitdnn, Hardware hardware, List<Recording> recordings) {
        LoopCalibration found = new LoopFit(fitdnn, hardware, recordings).solve();
        if (!(found.misfit < HOPELESS_MISFIT)) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "the trace is not what this model does with these inputs: the best fit misses by %.0f %% of its spread."
                            + " Check the inputs, the pause, the time unit, and that time starts at the first marker",
                    100 * found.misfit));
        }
        return found;
    }

    /** The same from playing inputs on the bench that the settings name. They may also name another profile than the training's. */
    public static LoopCalibration onBench(Fitdnn fitdnn, Model model, Dataset inputs, Settings settings) {
        BenchSetup setup = BenchSetup.of(fitdnn, model, settings);
        Bench bench = fitdnn.catalog()
                .create(Bench.class, settings.get(Options.BENCH), settings.partsOf(Options.BENCH.name()));
        return fit(fitdnn, setup.hardware(), Recording.on(bench, new Playlist(model, inputs, setup, 0).runs()));
    }

    /** What makes the result doubtful. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (misfit > DOUBTFUL_MISFIT) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the fit misses by %.0f %% of the trace's spread. Unless that is noise, the neuron or the profile is not the bench's",
                    100 * misfit));
        }
        List<Integer> vague = IntStream.range(0, gainFactors.size())
                .filter(loop -> gainFactors.get(loop).error > WANTED_GAIN_ERROR
                        || delayOffsets.get(loop).error > WANTED_DELAY_ERROR)
                .mapToObj(loop -> loop + 1)
                .toList();
        if (!vague.isEmpty()) {
            warnings.add("the trace does not fix the loops " + vague
                    + " to 1 % and 0.02 slot; record more inputs, or play a model that opens them further");
        }
        return warnings;
    }

    /** A profile with these loops in place of its own errors of gain and delay. */
    public Hardware profile(Fitdnn fitdnn, Hardware hardware) {
        return Profiles.withLoops(fitdnn, hardware, rounded(gainFactors), rounded(delayOffsets));
    }

    /** The same, which refuses any network whose delays are not those of this schedule. */
    public Hardware profile(Fitdnn fitdnn, Hardware hardware, Schedule measured) {
        return profile(fitdnn, hardware)
                .with(Map.of(
                        Profiles.MEASURED_FOR,
                        measured.loops().stream()
                                .map(loop -> loop.delayNumber().toString())
                                .collect(Collectors.joining(","))));
    }

    private static double[] rounded(List<Estimate> estimates) {
        return estimates.stream()
                .mapToDouble(each -> Math.rint(each.value * 1e5) / 1e5)
                .toArray();
    }
}
