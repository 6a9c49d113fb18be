package org.fitdnn.datasets.internal.formats;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.ImageShape;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Targets;
import org.jspecify.annotations.Nullable;

/** An array of numbers with any number of axes, as IDX, NumPy and MAT files hold them. */
final class NdArray {
    private final int[] shape;
    private final int[] strides;
    private final IntToDoubleFunction values;
    private final boolean unsignedBytes;

    private final @Nullable IntToDoubleFunction imaginary;

    private NdArray(
            int[] shape,
            int[] strides,
            IntToDoubleFunction values,
            boolean unsignedBytes,
            @Nullable IntToDoubleFunction imaginary) {
        this.imaginary = imaginary;
        this.shape = shape;
        this.strides = strides;
        this.values = values;
        this.unsignedBytes = unsignedBytes;
    }

    /** In a column-major array, the first index runs fastest. */
    static NdArray of(int[] shape, boolean columnMajor, IntToDoubleFunction values, boolean unsignedBytes) {
        int[] strides = new int[shape.length];
        for (int i = 0, stride = 1; i < shape.length; i++) {
            int axis = columnMajor ? i : shape.length - 1 - i;
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return new NdArray(shape.clone(), strides, values, unsignedBytes, null);
    }

    /** These values as the real parts of complex numbers. */
    NdArray withImaginary(IntToDoubleFunction parts) {
        return new NdArray(shape, strides, values, false, parts);
    }

    boolean isComplex() {
        return imaginary != null;
    }

    /** Each complex number as two neighbours on the last axis. That must wait until it is known which axis is the last. */
    NdArray asReal() {
        IntToDoubleFunction parts = imaginary;
        if (parts == null || rank() == 0) {
            return this;
        }
        if (rank() == 1) {
            return withAxisAt(1).asReal();
        }
        int[] doubled = shape.clone();
        doubled[rank() - 1] *= 2;
        return of(doubled, false, i -> (i % 2 == 0 ? values : parts).applyAsDouble(placeOf(i / 2)), false);
    }

    /** Where the value lies that has this number in row-major order. */
    private int placeOf(int number) {
        int place = 0;
        for (int axis = rank() - 1, rest = number; axis >= 0; rest /= shape[axis--]) {
            place += rest % shape[axis] * strides[axis];
        }
        return place;
    }

    /** From raw bytes of a type in NumPy's notation, such as {@code <f8}. */
    static NdArray of(int[] shape, boolean columnMajor, String type, byte[] bytes) {
        if (bytes(shape, type) != bytes.length) {
            throw new BadInputException("an array's size does not fit its shape " + Arrays.toString(shape));
        }
        ByteBuffer buffer =
                ByteBuffer.wrap(bytes).order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        IntToDoubleFunction values = switch (type.substring(1).replace("c8", "f4")) {
            case "u1", "b1" -> i -> bytes[i] & 0xFF;
            case "i1" -> i -> bytes[i];
            case "u2" -> i -> buffer.getChar(2 * i);
            case "i2" -> i -> buffer.getShort(2 * i);
            case "u4" -> i -> (double) Integer.toUnsignedLong(buffer.getInt(4 * i));
            case "i4" -> i -> buffer.getInt(4 * i);
            case "u8" -> i -> unsigned(buffer.getLong(8 * i));
            case "i8" -> i -> (double) buffer.getLong(8 * i);
            case "f2" -> i -> half(buffer.getChar(2 * i));
            case "f4" -> i -> buffer.getFloat(4 * i);
            default -> i -> buffer.getDouble(8 * i);
        };
        if (type.charAt(1) == 'c') {
            return of(shape, columnMajor, i -> values.applyAsDouble(2 * i), false)
                    .withImaginary(i -> values.applyAsDouble(2 * i + 1));
        }
        return of(shape, columnMajor, values, type.endsWith("u1"));
    }

    static boolean isReadable(String type) {
        return type.matches("[<>|=](b1|[iu][1248]|f[248]|c8|c16)");
    }

    static double unsigned(long bits) {
        return bits + (bits < 0 ? 0x1p64 : 0);
    }

    /** The size of an array of this shape and type. */
    static double bytes(int[] shape, String type) {
        if (!isReadable(type)) {
            throw new BadInputException("an array has the type " + type + ", which is no type of numbers");
        }
        if (Arrays.stream(shape).anyMatch(size -> size < 0)) {
            throw new BadInputException("an array has a negative size; the file is damaged");
        }
        return Arrays.stream(shape).asDoubleStream().reduce(Integer.parseInt(type.substring(2)), (a, b) -> a * b);
    }

    private static double half(int bits) {
        int exponent = (bits >> 10) & 31;
        int fraction = bits & 1023;
        double size = exponent == 31
                ? Double.NaN
                : exponent == 0 ? Math.scalb((double) fraction, -24) : Math.scalb(1024.0 + fraction, exponent - 25);
        return bits >> 15 == 0 ? size : -size;
    }

    boolean holdsBytes() {
        return unsignedBytes;
    }

    int rank() {
        return shape.length;
    }

    int size(int axis) {
        return shape[axis];
    }

    double get(int row, int column) {
        return values.applyAsDouble(row * strides[0] + column * strides[1]);
    }

    double get(int first, int second, int third) {
        return values.applyAsDouble(first * strides[0] + second * strides[1] + third * strides[2]);
    }

    /** With a further axis of size 1. */
    NdArray withAxisAt(int axis) {
        return new NdArray(inserted(shape, axis, 1), inserted(strides, axis, 0), values, unsignedBytes, imaginary);
    }

    private static int[] inserted(int[] list, int at, int value) {
        return IntStream.rangeClosed(0, list.length)
                .map(i -> i == at ? value : list[i < at ? i : i - 1])
                .toArray();
    }

    /** As sequences x time x channels. A single row, as MATLAB writes a vector, runs along time. */
    NdArray asSequences() {
        if (rank() == 1) {
            return withAxisAt(0).withAxisAt(2);
        }
        return rank() > 2 ? this : withAxisAt(shape[0] == 1 ? 2 : 0);
    }

    NdArray permuted(int... axes) {
        return new NdArray(
                Arrays.stream(axes).map(axis -> shape[axis]).toArray(),
                Arrays.stream(axes).map(axis -> strides[axis]).toArray(),
                values,
                unsignedBytes,
                imaginary);
    }

    NdArray lastAxisFirst() {
        return permuted(IntStream.range(0, rank())
                .map(axis -> (axis + rank() - 1) % rank())
                .toArray());
    }

    /** For each value of a sample, in row-major order, where it lies from the sample's start. */
    private int[] places() {
        if (rank() == 0 || Arrays.stream(shape).anyMatch(size -> size == 0)) {
            throw new BadInputException("an array of shape " + this + " holds no samples");
        }
        int[] places = {0};
        for (int axis = 1; axis < rank(); axis++) {
            int size = shape[axis];
            int stride = strides[axis];
            if ((long) places.length * size > Limits.MOST_FEATURES) {
                throw new BadInputException("a sample may have at most " + Limits.MOST_FEATURES + " values");
            }
            places = Arrays.stream(places)
                    .flatMap(place -> IntStream.range(0, size).map(i -> place + i * stride))
                    .toArray();
        }
        return places;
    }

    private double[] row(int sample, int[] places) {
        double[] row = new double[places.length];
        for (int i = 0; i < places.length; i++) {
            row[i] = values.applyAsDouble(sample * strides[0] + places[i]);
        }
        return row;
    }

    /** The first axis counts the samples. */
    Targets.Numbers toTargets() {
        if (isComplex() && rank() > 0) {
            return asReal().toTargets();
        }
        int[] places = places();
        NumberRows rows = new NumberRows(places.length);
        for (int sample = 0; sample < shape[0]; sample++) {
            rows.addWithGaps(row(sample, places));
        }
        return new Targets.Numbers(rows, List.of());
    }

    /** Whether the shapes agree beyond the first axis. */
    boolean hasSamplesLike(NdArray other) {
        return rank() > 0 && other.rank() > 0 && Arrays.equals(shape, 1, rank(), other.shape, 1, other.rank());
    }

    /** The first axis counts the samples. Two or three more make images, with the channels first or last. */
    Samples toSamples(Targets targets) {
        if (isComplex() && rank() > 0) {
            return asReal().toSamples(targets).withoutImage();
        }
        if (rank() == 4 && isChannels(shape[1]) && !isChannels(shape[3])) {
            return permuted(0, 2, 3, 1).toSamples(targets);
        }
        int[] places = places();
        NumberRows inputs = new NumberRows(places.length);
        ImageShape image = null;
        if (rank() == 3 || (rank() == 4 && isChannels(shape[3]))) {
            image = new ImageShape(shape[1], shape[2], rank() == 3 ? 1 : shape[3]);
        } else if (unsignedBytes && places.length == 28 * 28) {
            image = new ImageShape(28, 28, 1);
        }
        for (int sample = 0; sample < shape[0]; sample++) {
            if (unsignedBytes && image != null) {
                byte[] pixels = new byte[places.length];
                for (int i = 0; i < places.length; i++) {
                    pixels[i] = (byte) (int) values.applyAsDouble(sample * strides[0] + places[i]);
                }
                inputs.add(pixels);
            } else {
                inputs.addWithGaps(row(sample, places));
            }
        }
        return new Samples(inputs, image, targets);
    }

    private static boolean isChannels(int size) {
        return size == 1 || size == 3;
    }

    @Override
    public String toString() {
        return Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x ", "(", ")"));
    }
}
