package org.fitdnn.datasets.internal.formats;

import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.object.datatype.FixedPoint;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.datasets.internal.samples.Limits;

/** The arrays of an HDF5 file. One in a group is named by its path, such as train/x. Links are not followed. */
public final class Hdf5Reader implements DataReader {
    private static final int DEEPEST_GROUP = 4;

    static boolean isHdf5(Path path) {
        return Content.head(path, 8).equals("\u0089HDF\r\n\u001A\n");
    }

    @Override
    public boolean recognises(Path path) throws IOException {
        return isHdf5(path) && !Content.isGzip(path);
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        return Content.distrusting(() -> arrays(path, false).toData(request));
    }

    /** MATLAB lists its axes in reverse, so that HDF5's row-major values are its column-major ones. */
    static NamedArrays arrays(Path path, boolean matlab) {
        Gathering gathering = new Gathering(matlab);
        try (HdfFile file = new HdfFile(path)) {
            gathering.add(file, "", 0);
        }
        return gathering.arrays;
    }

    private static final class Gathering {
        private final NamedArrays arrays = new NamedArrays();
        private final boolean matlab;
        private double taken;

        Gathering(boolean matlab) {
            this.matlab = matlab;
        }

        void add(Group group, String prefix, int depth) {
            for (Node node : group.getChildren().values()) {
                String name = prefix + node.getName();
                MatReader.refuseFullNumbers(name);
                take(1000);
                if (node.isLink() || (matlab && !MatReader.admit(arrays, name, matlabClass(node)))) {
                    continue;
                }
                if (node instanceof Dataset array) {
                    add(name, array);
                } else if (node instanceof Group inner && depth < DEEPEST_GROUP) {
                    add(inner, name + "/", depth + 1);
                }
            }
        }

        private void add(String name, Dataset array) {
            boolean words = array.getJavaType().equals(String.class) && array.getDimensions().length == 1;
            if (!words && (array.getDataType().getDataClass() > 1 || array.isEmpty() || array.isScalar())) {
                arrays.putUnreadable(name, "no plain array of numbers or words; save it as one");
                return;
            }
            // Unsigned bytes arrive as ints.
            take(array.getSizeInBytes()
                    + array.getSize()
                            * Math.max(words ? 64.0 : 4.0, array.getDataType().getSize()));
            if (words) {
                arrays.put(name, List.of((String[]) array.getDataFlat()));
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
            arrays.put(name, NdArray.of(shape, matlab, values(array.getDataFlat()), bytes));
        }

        private void take(double bytes) {
            taken += bytes;
            Limits.requireMemory(taken);
        }
    }

    /** Text is stored as numbers too, and an empty array as its dimensions; only attributes tell. */
    private static String matlabClass(Node node) {
        if (node.getAttribute("MATLAB_empty") != null) {
            return "empty";
        }
        if (!(node instanceof Dataset array) || array.getDataType().getDataClass() > 1) {
            return "struct, cell, sparse or complex";
        }
        Attribute stated = node.getAttribute("MATLAB_class");
        return stated == null ? "double" : String.valueOf(stated.getData());
    }

    private static IntToDoubleFunction values(Object flat) {
        if (flat instanceof int[] ints) {
            return i -> ints[i];
        }
        return flat instanceof double[] doubles ? i -> doubles[i] : i -> ((Number) Array.get(flat, i)).doubleValue();
    }
}
