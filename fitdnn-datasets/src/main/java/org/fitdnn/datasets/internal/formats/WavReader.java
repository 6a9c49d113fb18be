package org.fitdnn.datasets.internal.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Sequences;
import org.fitdnn.datasets.internal.samples.Targets;

/** A WAV file is a series. In a folder of them, each is a sequence, whose class is the folder that it is in. */
public final class WavReader implements DataReader {
    private static final ClassFolders FOLDERS =
            new ClassFolders(file -> Content.name(file).endsWith(".wav") || Sound.isWav(file));

    /** A folder with just train.wav and test.wav is left to the reader of folders. */
    @Override
    public boolean recognises(Path path) {
        if (!Files.isDirectory(path)) {
            return Sound.isWav(path);
        }
        List<Path> some =
                Content.files(path).filter(FOLDERS.isMember()).limit(3).toList();
        boolean trainAndTest = some.size() == 2 && some.stream().anyMatch(Content::isTestPart);
        return some.size() > 1 && !trainAndTest && FOLDERS.fill(path);
    }

    @Override
    public Data read(Path path, DataRequest request) {
        DataRequest series = request.with(DataOptions.SERIES, true);
        return Files.isDirectory(path) ? readFolder(path, series) : readFile(path, series);
    }

    private static Data readFile(Path path, DataRequest request) {
        Sound sound = Sound.read(path);
        Optional<Path> targetFile = TargetFile.of(path, request);
        for (Parameter<String> option : List.of(DataOptions.LABEL, DataOptions.FEATURES)) {
            String name = NamedArrays.arrayNamed(request, option);
            if (request.schema().isEmpty()
                    && !name.isEmpty()
                    && !(option.equals(DataOptions.LABEL) && targetFile.isPresent())) {
                throw new BadInputException("its channels have no names, so give --" + option.name()
                        + " numbers from 1 to " + sound.channels());
            }
        }
        boolean guessing = request.options().get(DataOptions.GOAL).equals("auto");
        SeriesArrays steps =
                new SeriesArrays(sound.steps(), guessing ? request.with(DataOptions.GOAL, "regression") : request);
        Samples samples = targetFile
                .map(file -> steps.samples(atRateOf(sound, file).steps()))
                .orElseGet(steps::samples);
        return Data.of(timed(
                SeriesArrays.toData(steps, samples, Optional.empty(), Optional.empty())
                        .train(),
                sound));
    }

    private static Data readFolder(Path path, DataRequest request) {
        if (request.schema().isEmpty()
                && (request.targetShift() != 0
                        || Stream.of(DataOptions.LABEL, DataOptions.FEATURES, DataOptions.SEQUENCE)
                                .anyMatch(
                                        option -> !request.options().get(option).isEmpty()))) {
            throw new BadInputException("in a folder of sounds, each file is a sequence and its folder is its class;"
                    + " leave out --label, --features, --sequence, --horizon and --lag");
        }
        ClassFolders.Parts parts = FOLDERS.parts(path);
        Sound first = Sound.read(FOLDERS.samples(parts.train()).get(0));
        Recordings train = Recordings.in(parts.train(), first);
        Optional<Recordings> test = parts.test().map(folder -> Recordings.in(folder, first));
        Data rows = train.samples.toData(test.map(Recordings::samples), request);
        return new Data(
                timed(train.sequences.over(rows.train(), 0), first),
                test.map(part -> timed(part.sequences.over(rows.test().orElseThrow(), 0), first)));
    }

    private record Recordings(Samples samples, Sequences sequences) {
        static Recordings in(Path part, Sound like) {
            List<Path> files = FOLDERS.samples(part);
            NumberRows inputs = new NumberRows(like.channels());
            IntStream.Builder fileOfStep = IntStream.builder();
            double[] frame = new double[like.channels()];
            for (int f = 0; f < files.size(); f++) {
                Sound sound = atRateOf(like, files.get(f));
                if (sound.channels() != like.channels()) {
                    throw new BadInputException(files.get(f) + " has " + sound.channels()
                            + " channels, but the first file has " + like.channels());
                }
                for (int step = 0; step < sound.length(); step++) {
                    for (int c = 0; c < frame.length; c++) {
                        frame[c] = sound.steps().get(0, step, c);
                    }
                    inputs.addWithGaps(frame);
                    fileOfStep.add(f);
                }
            }
            int[] sequenceOfStep = fileOfStep.build().toArray();
            Targets targets = FOLDERS.targets(part, files);
            if (targets instanceof Targets.Classes classes) {
                targets = classes.of(sequenceOfStep);
            }
            List<String> names = files.stream().map(Path::toString).toList();
            List<String> ofSteps =
                    IntStream.of(sequenceOfStep).mapToObj(names::get).toList();
            return new Recordings(
                    new Samples(inputs, List.of(), null, targets, "", ofSteps), Sequences.of(sequenceOfStep, names));
        }
    }

    private static Sound atRateOf(Sound first, Path file) {
        Sound sound = Sound.read(file);
        if (sound.rate() != first.rate()) {
            throw new BadInputException(
                    file + " has " + Math.round(sound.rate()) + " samples a second, but the first file has "
                            + Math.round(first.rate()) + "; resample one of them");
        }
        return sound;
    }

    private static Dataset timed(Dataset steps, Sound sound) {
        return Noted.of(
                steps,
                List.of("it is a series of " + Math.round(sound.rate()) + " samples a second"),
                OptionalDouble.of(1 / sound.rate()));
    }
}
