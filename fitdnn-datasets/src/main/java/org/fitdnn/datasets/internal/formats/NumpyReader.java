package org.fitdnn.datasets.internal.formats;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.samples.Limits;

/** NumPy's .npy, versions 1 to 3, and .npz, which is a zip of them. An .npy takes its targets from the .npy in {@code --label}. */
public final class NumpyReader implements DataReader {
    private static final String MAGIC = "\u0093NUMPY";
    private static final int MOST_HEADER_BYTES = 10_000;

    @Override
    public boolean recognises(Path path) {
        String head = Content.head(path, 300);
        if (head.startsWith("PK\3\4") && head.length() > 30) {
            int nameEnd = 30 + head.charAt(26) + 256 * head.charAt(27);
            return head.startsWith(".npy", nameEnd - 4)
                    && head.lastIndexOf('/', nameEnd - 1) < 30
                    && Content.naming(path, () -> !Content.isGzip(path));
        }
        return head.startsWith(MAGIC);
    }

    static boolean isNpy(Path file) {
        return Content.head(file, MAGIC.length()).equals(MAGIC);
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        NamedArrays arrays = new NamedArrays();
        if (isNpy(path)) {
            add(arrays, "x", path);
            String label = NamedArrays.arrayNamed(request, DataOptions.LABEL);
            if (request.schema().isPresent()
                    ? label.endsWith(".npy") && request.schema().get().goal() != Goal.NONE
                    : !label.isEmpty()) {
                add(arrays, label, Files.exists(Path.of(label)) ? Path.of(label) : path.resolveSibling(label));
            }
            return arrays.toData(request);
        }
        try (ZipFile zip = new ZipFile(path.toFile())) {
            Limits.requireMemory(zip.stream().mapToDouble(ZipEntry::getSize).sum());
            for (ZipEntry entry :
                    zip.stream().filter(each -> each.getName().endsWith(".npy")).toList()) {
                try (CheckedInputStream in =
                        new CheckedInputStream(new BufferedInputStream(zip.getInputStream(entry)), new CRC32())) {
                    parse(
                            arrays,
                            entry.getName().replaceAll("\\.npy$", ""),
                            new DataInputStream(in),
                            Math.min(entry.getSize(), Content.MOST_EXPANSION * Files.size(path)));
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new BadInputException(
                                "the checksum of " + entry.getName() + " does not match; it is damaged");
                    }
                }
            }
        } catch (IllegalArgumentException e) {
            throw new IOException(e.getMessage(), e);
        }
        return arrays.toData(request);
    }

    /** Several .npy files as if they were one .npz. */
    static Data readTogether(List<Path> files, DataRequest request) {
        NamedArrays arrays = new NamedArrays();
        files.forEach(file -> add(arrays, String.valueOf(file.getFileName()).replaceAll("\\.npy(\\.gz)?$", ""), file));
        return arrays.toData(request);
    }

    private static void add(NamedArrays arrays, String name, Path file) {
        Content.naming(file, () -> {
            try (DataInputStream in = Content.open(file)) {
                parse(arrays, name, in, Content.mostBytes(file));
                return arrays;
            }
        });
    }

    private static void parse(NamedArrays arrays, String name, DataInputStream in, long available) throws IOException {
        String start = new String(Content.read(in, 8, available), StandardCharsets.ISO_8859_1);
        if (!start.startsWith(MAGIC) || start.charAt(6) < 1 || start.charAt(6) > 3) {
            throw new BadInputException(name + " is not an .npy array of version 1, 2 or 3");
        }
        int length = start.charAt(6) == 1 ? Character.reverseBytes(in.readChar()) : Integer.reverseBytes(in.readInt());
        if (length < 0 || length > MOST_HEADER_BYTES) {
            throw new BadInputException("the header of " + name + " is longer than " + MOST_HEADER_BYTES + " bytes");
        }
        String header = new String(Content.read(in, length, available), StandardCharsets.ISO_8859_1);
        String type = field(header, "descr", "['\"]?([^'\"]*)");
        int[] shape = Stream.of(
                        field(header, "shape", "\\(([\\d, L]{0,200})\\)").split("[, L]+"))
                .filter(size -> !size.isEmpty())
                .mapToInt(Parameter.integer("each size of " + name, 0, "")::parse)
                .toArray();
        if (type.matches("[<>|][US][1-9]\\d{0,3}")) {
            arrays.put(name, words(in, type, shape, available));
        } else if (!NdArray.isReadable(type)) {
            arrays.putUnreadable(
                    name,
                    (type.endsWith("O")
                                    ? "Python objects"
                                    : type.startsWith("[") ? "named fields" : "values of the type " + type)
                            + ", which are not read; save it with astype(float) or astype(str)");
            in.transferTo(OutputStream.nullOutputStream());
        } else {
            arrays.put(
                    name,
                    NdArray.of(
                            shape,
                            field(header, "fortran_order", "(True|False)").equals("True"),
                            type,
                            Content.read(in, NdArray.bytes(shape, type), available)));
        }
        Content.requireEnd(in);
    }

    private static List<String> words(DataInputStream in, String type, int[] shape, long available) throws IOException {
        boolean wide = type.charAt(1) == 'U';
        int width = Integer.parseInt(type.substring(2)) * (wide ? 4 : 1);
        Limits.requireMemory(64 * NdArray.bytes(shape, "|u1"));
        byte[] bytes = Content.read(in, width * NdArray.bytes(shape, "|u1"), available);
        Charset charset =
                wide ? Charset.forName(type.startsWith(">") ? "UTF-32BE" : "UTF-32LE") : StandardCharsets.UTF_8;
        return IntStream.range(0, bytes.length / width)
                .mapToObj(i -> new String(bytes, i * width, width, charset).replace("\0", ""))
                .toList();
    }

    private static String field(String header, String key, String value) {
        Matcher matcher =
                Pattern.compile("['\"]" + key + "['\"]\\s*:\\s*" + value).matcher(header);
        if (!matcher.find()) {
            throw new BadInputException("an array's header has no " + key + "; it is damaged");
        }
        return matcher.group(1);
    }
}
