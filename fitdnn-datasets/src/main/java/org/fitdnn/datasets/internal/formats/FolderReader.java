package org.fitdnn.datasets.internal.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.datasets.internal.samples.Noted;

/** A folder with one data file, or with one named train and one named test, or with .npy files that belong together. */
public final class FolderReader implements DataReader {
    private final BiFunction<Path, DataRequest, Data> anyReader;

    public FolderReader(BiFunction<Path, DataRequest, Data> anyReader) {
        this.anyReader = anyReader;
    }

    @Override
    public boolean recognises(Path path) {
        return Files.isDirectory(path);
    }

    @Override
    public Data read(Path path, DataRequest request) {
        List<Path> files = Content.files(path)
                .filter(file -> !Content.name(file).matches("(readme|licen[cs]e|copying).*|.*\\.(md|pdf|html|names)"))
                .toList();
        if (files.isEmpty()) {
            throw new BadInputException("the folder holds no data files");
        }
        if (files.size() > 1 && files.stream().allMatch(NumpyReader::isNpy)) {
            return NumpyReader.readTogether(files, request);
        }
        List<Path> train = files.size() == 1
                ? files
                : files.stream()
                        .filter(file -> Content.name(file).contains("train"))
                        .toList();
        List<Path> test = files.size() == 1
                ? List.of()
                : files.stream().filter(Content::isTestPart).toList();
        if (train.size() != 1 || test.size() > 1) {
            throw new BadInputException("the folder holds "
                    + files.stream()
                            .limit(6)
                            .map(file -> path.relativize(file).toString())
                            .collect(Collectors.joining(", "))
                    + (files.size() > 6 ? " and more" : "")
                    + "; name one file with --data, and perhaps one with --test-data");
        }
        Data data = anyReader.apply(train.get(0), request);
        if (test.isEmpty()) {
            return data;
        }
        Dataset other = anyReader
                .apply(
                        test.get(0),
                        request.forModel(request.schema().orElse(data.train().schema())))
                .train();
        if (other.schema().goal() == Goal.NONE && data.train().schema().goal() != Goal.NONE) {
            return Noted.of(
                    data,
                    List.of(test.get(0).getFileName() + " has no labels, so it is no test part; predict can read it"));
        }
        return Data.of(data.train(), other);
    }

    /** Refuses SVHN's full-number download, whose pictures would otherwise pass for a folder of samples. */
    public static void refuseFullNumbers(Path path) {
        if (Stream.of("", "train", "test")
                .anyMatch(folder -> Files.exists(path.resolve(folder).resolve("digitStruct.mat")))) {
            MatReader.refuseFullNumbers("digitStruct");
        }
    }
}
