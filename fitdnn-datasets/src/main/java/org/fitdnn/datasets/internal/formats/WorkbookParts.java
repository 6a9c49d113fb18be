package org.fitdnn.datasets.internal.formats;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.samples.Limits;

/** What must be known of a workbook's zip before the library opens it. */
final class WorkbookParts {
    private static final Pattern SHEET = Pattern.compile("xl/worksheets/[^/]+\\.xml");

    private WorkbookParts() {}

    /** The library unpacks whatever it is given, and checks no checksum. */
    static void requireSound(Path path) throws IOException {
        try (ZipFile zip = ArchiveReader.openZip(path)) {
            ArchiveReader.requireWithinLimit(
                    path, zip.stream().mapToDouble(ZipEntry::getSize).sum());
            for (ZipEntry entry : zip.stream().toList()) {
                if (entry.getName().endsWith("sharedStrings.xml")) {
                    Limits.requireMemory(4.0 * entry.getSize());
                }
                try (InputStream packed = zip.getInputStream(entry);
                        CheckedInputStream in = new CheckedInputStream(packed, new CRC32())) {
                    in.skipNBytes(entry.getSize());
                    Content.requireEnd(in);
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new BadInputException(
                                "the checksum of " + entry.getName() + " does not match; it is damaged");
                    }
                }
            }
        }
    }

    static boolean hasStyles(Path path) throws IOException {
        try (ZipFile zip = ArchiveReader.openZip(path)) {
            return zip.stream().anyMatch(entry -> entry.getName().endsWith("styles.xml"));
        }
    }

    /** Programs that cannot compute formulas ask the spreadsheet to do so, which then drops the request. */
    static boolean awaitsCalculation(Path path) throws IOException {
        try (ZipFile zip = ArchiveReader.openZip(path)) {
            return text(zip, zip.getEntry("xl/workbook.xml")).matches("(?s).*fullCalcOnLoad=\"(1|true)\".*");
        }
    }

    /** The library does not know cells of ISO dates, so this writes a copy in which they are text. */
    static void copyWithDatesAsText(Path path, Path copy) throws IOException {
        try (ZipFile zip = ArchiveReader.openZip(path);
                ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(copy))) {
            out.setLevel(1);
            for (ZipEntry entry : zip.stream().toList()) {
                String text = text(zip, entry);
                out.putNextEntry(new ZipEntry(entry.getName()));
                out.write((SHEET.matcher(entry.getName()).matches() ? text.replace(" t=\"d\"", " t=\"str\"") : text)
                        .getBytes(StandardCharsets.ISO_8859_1));
            }
        }
    }

    /** One character for each byte. */
    private static String text(ZipFile zip, ZipEntry entry) throws IOException {
        Limits.requireMemory(4.0 * entry.getSize());
        try (InputStream in = zip.getInputStream(entry)) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
        }
    }
}
