package org.fitdnn.datasets.internal.tasks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.formats.ArchiveReader;
import org.fitdnn.datasets.internal.formats.ArffReader;
import org.fitdnn.datasets.internal.formats.CifarReader;
import org.fitdnn.datasets.internal.formats.Content;
import org.fitdnn.datasets.internal.formats.FolderReader;
import org.fitdnn.datasets.internal.formats.Hdf5Reader;
import org.fitdnn.datasets.internal.formats.IdxReader;
import org.fitdnn.datasets.internal.formats.MatReader;
import org.fitdnn.datasets.internal.formats.NumpyReader;
import org.fitdnn.datasets.internal.formats.OtherFormats;
import org.fitdnn.datasets.internal.formats.PictureReader;
import org.fitdnn.datasets.internal.formats.TableReader;
import org.fitdnn.datasets.internal.formats.WavReader;
import org.fitdnn.datasets.internal.formats.WorkbookReader;
import org.fitdnn.datasets.internal.samples.Sequences;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the user's files with the first reader that recognises them. Plug-ins are asked before the built-in readers. */
public final class OwnData implements Task {
    private static final Logger LOG = LoggerFactory.getLogger(OwnData.class);

    private static final List<Parameter<?>> READER_OPTIONS = List.of(
            DataOptions.TEST_DATA,
            DataOptions.LABEL,
            DataOptions.TEST_LABEL,
            DataOptions.FEATURES,
            DataOptions.MISSING,
            DataOptions.HEADER,
            DataOptions.DECIMAL,
            DataOptions.SHEET);

    private final Supplier<Catalog> catalog;
    private final List<Format> builtIn = List.of(
            new Format("idx", "IDX files, as MNIST comes", new IdxReader()),
            new Format("numpy", ".npy and .npz", new NumpyReader()),
            new Format("mat", "MATLAB files, v5 and v7.3", new MatReader()),
            new Format("hdf5", "HDF5 files", new Hdf5Reader()),
            new Format("excel", "Excel workbooks (.xlsx)", new WorkbookReader()),
            new Format("arff", "Weka's ARFF", new ArffReader()),
            new Format("wav", "WAV sounds, alone or with one folder for each class", new WavReader()),
            new Format("archive", "zip, tar and tar.gz", new ArchiveReader(this::read)),
            new Format("cifar", "CIFAR batches, binary or pickled", new CifarReader()),
            new Format("pictures", "PNG, JPEG, GIF, BMP and TIFF, with one folder for each class", new PictureReader()),
            new Format("table", "CSV and TSV", new TableReader()),
            new Format(
                    "folder", "a folder with a training file and perhaps a test file", new FolderReader(this::read)));

    /** A built-in reader. */
    public record Format(String name, String description, DataReader reader) {}

    public OwnData(Supplier<Catalog> catalog) {
        this.catalog = catalog;
    }

    /** In the order in which they are asked. */
    public List<Format> builtIn() {
        return builtIn;
    }

    @Override
    public Data load(DataRequest request) {
        if (request.options().get(DataOptions.DATA).isEmpty()) {
            throw new BadInputException("name your file or folder with --data");
        }
        return loadFrom(Path.of(request.options().get(DataOptions.DATA)), request);
    }

    /** A task that reads no file refuses the options for reading one, except in the record of a run that once ignored them. */
    static void refuseReaderOptions(DataRequest request, String task) {
        if (request.schema().isPresent() || request.hasReleasedRules()) {
            return;
        }
        for (Parameter<?> option : READER_OPTIONS) {
            if (!request.options().get(option).equals(option.defaultValue())) {
                throw new BadInputException("--" + option.name() + " has no effect here: " + task + " reads no file");
            }
        }
    }

    Data loadFrom(Path path, DataRequest request) {
        return withTestData(readAndTell(path, request), request);
    }

    Data withTestData(Data data, DataRequest request) {
        String testPath = request.options().get(DataOptions.TEST_DATA);
        String label = request.options().get(DataOptions.LABEL);
        String testLabel = request.options().get(DataOptions.TEST_LABEL);
        if (testPath.isEmpty() && (testLabel.isEmpty() || request.schema().isPresent())) {
            return data;
        }
        boolean inFile = DataOptions.namesFile(label)
                && !label.equals(data.train().schema().labelColumn());
        if (!testLabel.isEmpty() && (testPath.isEmpty() || !inFile)) {
            throw new BadInputException(
                    "--test-label is the file of targets for --test-data, where --label names a file too");
        }
        if (inFile && testLabel.isEmpty() && request.hasCurrentRules()) {
            throw new BadInputException("the targets in " + label + " belong to the training part; name those of "
                    + testPath + " with --test-label");
        }
        DataRequest ofTest = testLabel.isEmpty() ? request : request.with(DataOptions.LABEL, testLabel);
        Data test = readAndTell(
                Path.of(testPath),
                ofTest.forModel(request.schema().orElse(data.train().schema())));
        if (test.train().schema().goal() == Goal.NONE && data.train().schema().goal() != Goal.NONE) {
            throw new BadInputException(testPath
                    + " has no labels, so it cannot be scored; leave out --test-data, and give the file to predict");
        }
        return Data.of(data.train(), test.test().orElse(test.train()));
    }

    private Data readAndTell(Path path, DataRequest request) {
        Data data = read(path, request);
        if (request.wantsSeries() && data.train().sequenceStarts().length == 0) {
            throw new BadInputException(path + ": " + Sequences.NO_SERIES);
        }
        Stream.concat(Stream.of(data.train()), data.test().stream())
                .flatMap(part -> part.notes().stream())
                .distinct()
                .forEach(note -> LOG.info("{}: {}", path.getFileName(), note));
        return data;
    }

    private Data read(Path path, DataRequest request) {
        return Content.naming(path, () -> {
            if (!Files.exists(path)) {
                throw new BadInputException("no such file or folder; check the path");
            }
            if (!Files.isDirectory(path) && !Files.isRegularFile(path)) {
                throw new BadInputException(
                        "it is a pipe or a device, and readers look at a file more than once; save it as a file");
            }
            Content.requireData(path);
            FolderReader.refuseFullNumbers(path);
            Stream<DataReader> plugins = catalog.get().names(DataReader.class).stream()
                    .filter(name -> builtIn.stream().noneMatch(format -> format.name.equals(name)))
                    .map(name -> catalog.get().create(DataReader.class, name));
            Optional<Data> known = readWith(plugins.toList(), path, request);
            if (known.isPresent()) {
                return known.get();
            }
            OtherFormats.refuse(path);
            return readWith(builtIn.stream().map(Format::reader).toList(), path, request)
                    .orElseThrow(() -> new BadInputException(
                            "it is not plain text, and is cut off, damaged, or in none of the known formats ("
                                    + String.join(", ", catalog.get().names(DataReader.class)) + ")"));
        });
    }

    private static Optional<Data> readWith(List<DataReader> readers, Path path, DataRequest request)
            throws IOException {
        for (DataReader reader : readers) {
            if (reader.recognises(path)) {
                return Optional.of(reader.read(path, request));
            }
        }
        return Optional.empty();
    }
}
