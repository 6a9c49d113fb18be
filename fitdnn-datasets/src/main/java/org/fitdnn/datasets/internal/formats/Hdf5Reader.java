package org.fitdnn.datasets.internal.formats;

import io.jhdf.HdfFile;
import io.jhdf.ObjectHeader;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetLoader;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.message.DataSpaceMessage;
import io.jhdf.object.message.LinkMessage;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Limits;

/** The arrays of an HDF5 file. One in a group is named by its path, such as train/x. Links are not followed. */
public final class Hdf5Reader implements DataReader {
    private static final int DEEPEST_GROUP = 4;
    private static final Pattern LACKING_FILTER =
            Pattern.compile("A required filter is not available: name='(.*)' id=(\\d+)");
    private static final Map<String, String> UNNAMED_FILTERS = Map.of("4", "szip", "5", "nbit", "6", "scaleoffset");
    private static final String WAY_OUT =
            "copy the array into a new file with h5py's default settings, or save it with numpy.savez";

    static boolean isHdf5(Path path) {
        return Content.head(path, 8).equals("\u0089HDF\r\n\u001A\n");
    }

    @Override
    public boolean recognises(Path path) throws IOException {
        return isHdf5(path) && !Content.isGzip(path);
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        return Content.distrusting(() -> read(path, false, request));
    }

    /** MATLAB lists its axes in reverse, so that HDF5's row-major values are its column-major ones. */
    static Data read(Path path, boolean matlab, DataRequest request) {
        Gathering gathering = new Gathering(matlab);
        try (HdfFile file = new HdfFile(path)) {
            gathering.add(file, "", 0);
            return gathering.arrays.toData(request);
        }
    }

    /** The feature of a sound file that the library lacks, if that is why it failed. */
    private static Optional<String> lackingFeature(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            String message = String.valueOf(cause.getMessage());
            Matcher filter = LACKING_FILTER.matcher(message);
            if (filter.matches()) {
                return Optional.of("the filter "
                        + UNNAMED_FILTERS.getOrDefault(
                                filter.group(2), filter.group(1) + " (" + filter.group(2) + ")"));
            }
            if (message.matches("(?i).*layout message version.*5.*")) {
                return Optional.of("the data layout of HDF5 2.0");
            }
            if (message.equals(Hdf5Values.HOLES)) {
                return Optional.of(message);
            }
        }
        return Optional.empty();
    }

    private static String contentAndRemedy(RuntimeException failure) {
        return lackingFeature(failure)
                .map(feature -> "data with " + feature + ", which is not read; " + WAY_OUT)
                .orElse("data that is cut off, damaged or of an unknown kind (" + failure.getMessage() + ")");
    }

    private static final class Gathering {
        private final NamedArrays arrays = new NamedArrays();
        private final boolean matlab;
        private double taken;

        Gathering(boolean matlab) {
            this.matlab = matlab;
        }

        void add(Group group, String prefix, int depth) {
            children(group).forEach((own, child) -> {
                String name = prefix + own;
                MatReader.refuseFullNumbers(name);
                take(1000);
                try {
                    Node node = child.get();
                    if (node.isLink() || (matlab && !MatReader.admit(arrays, name, matlabClass(node)))) {
                        return;
                    }
                    if (node instanceof Dataset array) {
                        add(name, array);
                    } else if (node instanceof Group inner && depth < DEEPEST_GROUP) {
                        add(inner, name + "/", depth + 1);
                    }
                } catch (HdfException e) {
                    arrays.putUnreadable(name, contentAndRemedy(e));
                }
            });
        }

        /** The library opens all of a group or nothing. A small group lists its members itself, so each array can be tried alone. */
        private static Map<String, Supplier<Node>> children(Group group) {
            Map<String, Supplier<Node>> children = new LinkedHashMap<>();
            try {
                group.getChildren().forEach((name, node) -> children.put(name, () -> node));
            } catch (HdfException e) {
                if (lackingFeature(e).isEmpty()) {
                    throw e;
                }
                HdfBackingStorage storage = group.getHdfFile().getHdfBackingStorage();
                ObjectHeader.readObjectHeader(storage, group.getAddress()).getMessagesOfType(LinkMessage.class).stream()
                        .filter(link -> link.getLinkType() == LinkMessage.LinkType.HARD)
                        .forEach(link -> children.put(
                                link.getLinkName(),
                                () -> array(link, group, storage).orElseThrow(() -> e)));
                if (children.isEmpty() && group instanceof HdfFile) {
                    throw new BadInputException("it holds " + contentAndRemedy(e), e);
                } else if (children.isEmpty()) {
                    throw e;
                }
            }
            return children;
        }

        private static Optional<Dataset> array(LinkMessage link, Group parent, HdfBackingStorage storage) {
            ObjectHeader header = ObjectHeader.readObjectHeader(storage, link.getHardLinkAddress());
            return header.hasMessageOfType(DataSpaceMessage.class)
                    ? Optional.of(DatasetLoader.createDataset(storage, header, link.getLinkName(), parent))
                    : Optional.empty();
        }

        private void add(String name, Dataset array) {
            boolean words = array.getJavaType().equals(String.class) && array.getDimensions().length == 1;
            List<String> parts = parts(array);
            if ((!words && parts.isEmpty())
                    || array.isScalar()
                    || (array instanceof ChunkedDataset ? array.getSize() == 0 : array.isEmpty())) {
                arrays.putUnreadable(name, "no plain array of numbers or words; save it as one");
                return;
            }
            if (words) {
                take(array.getSizeInBytes() + 64.0 * array.getSize());
                arrays.put(name, new Hdf5Values(array).words());
                return;
            }
            int[] sizes = array.getDimensions();
            int[] shape = IntStream.range(0, sizes.length)
                    .map(axis -> sizes[matlab ? sizes.length - 1 - axis : axis])
                    .toArray();
            boolean bytes = array.getDataType() instanceof FixedPoint type
                    && type.getSize() == 1
                    && !type.isSigned()
                    && !matlabClass(array).equals("logical");
            OnDemand values = new OnDemand(name, array, parts);
            NdArray real = NdArray.of(shape, matlab, i -> values.get(0, i), bytes);
            arrays.put(name, parts.size() == 1 ? real : real.withImaginary(i -> values.get(1, i)));
        }

        private void take(double bytes) {
            taken += bytes;
            Limits.requireMemory(taken);
        }

        /** An array that is not used is never read, so neither its size nor its filters matter. */
        private final class OnDemand {
            private final String name;
            private final Dataset array;
            private final List<String> parts;
            private List<IntToDoubleFunction> read = List.of();

            OnDemand(String name, Dataset array, List<String> parts) {
                this.name = name;
                this.array = array;
                this.parts = parts;
            }

            double get(int part, int index) {
                if (read.isEmpty()) {
                    // Unsigned bytes arrive as ints.
                    take(array.getSizeInBytes()
                            + array.getSize()
                                    * Math.max(4.0, array.getDataType().getSize()));
                    try {
                        read = parts.stream()
                                .map(new Hdf5Values(array)::numbers)
                                .toList();
                    } catch (HdfException e) {
                        throw new BadInputException(name + " holds " + contentAndRemedy(e), e);
                    }
                }
                return read.get(part).applyAsDouble(index);
            }
        }
    }

    /** One unnamed part for real numbers, the two members of complex ones as h5py and MATLAB name them, or none. */
    private static List<String> parts(Dataset array) {
        if (!(array.getDataType() instanceof CompoundDataType compound)) {
            return array.getDataType().getDataClass() > 1 ? List.of() : List.of("");
        }
        List<String> members = compound.getMembers().stream()
                .map(CompoundDataType.CompoundDataMember::getName)
                .toList();
        return String.join(" ", members).matches("r i|real imag") ? members : List.of();
    }

    /** Text is stored as numbers too, and an empty array as its dimensions; only attributes tell. */
    private static String matlabClass(Node node) {
        if (node.getAttribute("MATLAB_empty") != null) {
            return "empty";
        }
        if (!(node instanceof Dataset array) || parts(array).isEmpty()) {
            return "struct, cell or sparse";
        }
        Attribute stated = node.getAttribute("MATLAB_class");
        return stated == null ? "double" : String.valueOf(stated.getData());
    }
}
