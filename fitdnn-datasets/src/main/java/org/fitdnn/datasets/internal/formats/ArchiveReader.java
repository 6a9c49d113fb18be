package org.fitdnn.datasets.internal.formats;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.DataRequest;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Unpacks a zip, a tar or a gzip into a temporary folder, and has that read. Symbolic links are left out. */
public final class ArchiveReader implements DataReader {
    private static final Logger LOG = LoggerFactory.getLogger(ArchiveReader.class);
    private static final int MOST_ENTRIES = 2_000_000;
    private static final int MOST_NESTING = 3;
    /** An archive may unpack to this multiple of its size, and always to the floor. */
    private static final int MOST_EXPANSION = 200;

    private static final long FLOOR = 256L << 20;
    private static final String PREFIX = "fitdnn-archive-";

    private final BiFunction<Path, DataRequest, Data> anyReader;

    public ArchiveReader(BiFunction<Path, DataRequest, Data> anyReader) {
        this.anyReader = anyReader;
    }

    /** Gzip is a case for this reader only around the formats that need to seek. */
    @Override
    public boolean recognises(Path path) {
        return isTar(path)
                || Content.head(path, 4).equals("PK\3\4")
                || MatReader.version(path) > 0
                || Hdf5Reader.isHdf5(path);
    }

    private static boolean isTar(Path file) {
        return Content.head(file, 262).startsWith("ustar", 257);
    }

    @Override
    public Data read(Path path, DataRequest request) throws IOException {
        // A folder's name tells how deep in archives its files are.
        Matcher outer = Pattern.compile(PREFIX + "(\\d)-").matcher(path.toString());
        int depth = outer.find() ? Integer.parseInt(outer.group(1)) + 1 : 1;
        if (depth > MOST_NESTING) {
            throw new BadInputException("archives may be nested " + MOST_NESTING + " deep at most");
        }
        Path folder = Files.createTempDirectory(PREFIX + depth + "-");
        try {
            new Unpacking(folder, mostBytes(path)).unpack(path);
            try {
                return anyReader.apply(folder, request);
            } catch (BadInputException e) {
                throw new Content.Named(String.valueOf(e.getMessage()).replace(folder.toString(), path.toString()), e);
            }
        } finally {
            Content.deleteTree(folder);
        }
    }

    /** The format's default for names is code page 437, but zip on Unix writes UTF-8 without saying so. */
    static ZipFile openZip(Path archive) throws IOException {
        try {
            return new ZipFile(archive.toFile(), StandardCharsets.UTF_8);
        } catch (ZipException notUtf8) {
            return new ZipFile(archive.toFile(), Charset.forName("IBM437"));
        }
    }

    private static long mostBytes(Path archive) throws IOException {
        return Math.max(FLOOR, MOST_EXPANSION * Files.size(archive));
    }

    /** For a format that is a zip inside. */
    static void requireWithinLimit(Path archive, double unpacked) throws IOException {
        if (unpacked > mostBytes(archive)) {
            throw new BadInputException("it unpacks to more than " + (mostBytes(archive) >> 20)
                    + " MiB, the limit for an archive of its size; if you trust it, save it as CSV");
        }
    }

    /** A tar ends with records of zeros. The library also stops quietly where the file is cut between two entries. */
    private static final class WholeTar extends TarArchiveInputStream {
        private boolean ended;

        WholeTar(InputStream in) {
            super(in, "UTF-8");
        }

        @Override
        protected boolean isEOFRecord(byte @Nullable [] record) {
            boolean last = super.isEOFRecord(record);
            ended |= last && record != null;
            return last;
        }
    }

    private static final class Unpacking {
        private final Path folder;
        private final long mostBytes;
        private final byte[] buffer = new byte[1 << 16];
        private long bytes;
        private int entries;

        Unpacking(Path folder, long mostBytes) {
            this.folder = folder;
            this.mostBytes = mostBytes;
        }

        void unpack(Path archive) throws IOException {
            try (InputStream in = Content.open(archive)) {
                if (isTar(archive)) {
                    unpackTar(in);
                } else if (Content.isGzip(archive)) {
                    write("content", in, 0);
                } else {
                    unpackZip(archive);
                }
            } catch (IllegalArgumentException e) {
                throw new IOException(e.getMessage(), e);
            }
        }

        private void unpackTar(InputStream in) throws IOException {
            WholeTar tar = new WholeTar(in);
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (entry.isLink()) {
                    // A further name of a file that came before.
                    try (InputStream earlier = Files.newInputStream(place(entry.getLinkName()))) {
                        write(entry.getName(), earlier, 0);
                    }
                } else if (entry.isSymbolicLink()) {
                    LOG.warn("The archive's symbolic link {} is left out", entry.getName());
                } else if (entry.isFile()) {
                    write(entry.getName(), tar, entry.getRealSize());
                }
            }
            if (!tar.ended) {
                throw new EOFException();
            }
            // Reading to the end lets gzip check its checksum.
            in.readNBytes(1 << 20);
        }

        private void unpackZip(Path archive) throws IOException {
            try (ZipFile zip = openZip(archive)) {
                for (ZipEntry entry : zip.stream()
                        .filter(each -> !each.getName().matches(".*[/\\\\]"))
                        .toList()) {
                    try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                        write(entry.getName().replace('\\', '/'), in, entry.getSize());
                        if (in.getChecksum().getValue() != entry.getCrc()) {
                            throw new BadInputException(
                                    "the checksum of " + entry.getName() + " does not match; it is damaged");
                        }
                    }
                }
            }
        }

        private Path place(String name) {
            Path file = folder.resolve(name).normalize();
            if (!file.startsWith(folder)) {
                throw new BadInputException("its entry " + name + " points outside the archive");
            }
            return file;
        }

        private void write(String name, InputStream in, long claimed) throws IOException {
            Path file = place(name);
            entries++;
            requireWithinLimits(claimed);
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
            // An entry may replace the very file that it links to, which is still being read.
            Files.deleteIfExists(file);
            try (OutputStream out = Files.newOutputStream(file)) {
                for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                    requireWithinLimits(count);
                    bytes += count;
                    out.write(buffer, 0, count);
                }
            }
        }

        private void requireWithinLimits(long more) {
            if (more > mostBytes - bytes || entries > MOST_ENTRIES) {
                throw new BadInputException("it unpacks to more than " + (mostBytes >> 20) + " MiB or " + MOST_ENTRIES
                        + " files, the limit for an archive of its size; if you trust it, unpack it yourself");
            }
        }
    }
}
