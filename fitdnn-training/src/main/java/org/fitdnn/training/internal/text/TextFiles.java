package org.fitdnn.training.internal.text;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;

/** Reads a user's text file, however an editor saved it. */
public final class TextFiles {
    private TextFiles() {}

    public static String read(Path file, long mostBytes) {
        try {
            if (Files.isDirectory(file)) {
                throw new BadInputException(file + " is a folder, where a file is needed");
            }
            if (Files.size(file) > mostBytes) {
                throw new BadInputException(
                        file + " is larger than " + (mostBytes >> 20) + " MiB, the limit for such a file");
            }
            return decode(Files.readAllBytes(file));
        } catch (NoSuchFileException e) {
            throw new BadInputException(file + " does not exist; check the path", e);
        } catch (IOException e) {
            throw new BadInputException(file + " cannot be read: " + AtomicFiles.reason(e), e);
        }
    }

    private static String decode(byte[] bytes) {
        if (bytes.length >= 2 && (bytes[0] & 0xFE) == 0xFE && (bytes[1] & 0xFE) == 0xFE) {
            return new String(bytes, StandardCharsets.UTF_16);
        }
        try {
            String text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            return new String(bytes, Charset.forName("windows-1252"));
        }
    }
}
