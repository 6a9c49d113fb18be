package org.fitdnn.training.internal.files;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.internal.setup.PluginResolver;
import org.fitdnn.training.internal.text.Json;
import org.fitdnn.training.internal.text.TextFiles;

/** Writes models, and opens them in whichever format they are. */
public final class ModelFiles {

    private ModelFiles() {}

    public static void write(Model model, Path file, PluginResolver plugins) {
        TensorModels.write(model, file, plugins);
    }

    public static void writeJson(Model model, Path file, PluginResolver plugins) {
        JsonModels.write(model, file, plugins);
    }

    /** Opens a run folder or a file of either format. */
    public static Model read(Path path, PluginResolver plugins) {
        Path file = Files.isDirectory(path) ? path.resolve(RunFolder.MODEL) : path;
        if (!Files.exists(file)) {
            throw new BadInputException("the model " + file + " does not exist; " + adviceFor(path));
        }
        try {
            return isJson(file)
                    ? JsonModels.read(Json.parse(TextFiles.read(file, 1 << 29)), plugins)
                    : TensorModels.read(Safetensors.read(file), plugins);
        } catch (BadInputException e) {
            throw new BadInputException("cannot open the model " + file + ": " + e.getMessage(), e);
        }
    }

    private static String adviceFor(Path missing) {
        if (Files.exists(missing.resolve(RunFolder.CONFIG))) {
            return "finish the run with train --resume " + missing;
        }
        Path fold = missing.resolve("fold-1");
        return Files.isDirectory(fold) ? "each fold has its own, so name one, such as " + fold : "check the path";
    }

    /** A safetensors file starts with a length whose upper bytes are 0; text has no two zero bytes in a row. */
    private static boolean isJson(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] start = in.readNBytes(Long.BYTES);
            return start.length < Long.BYTES ? start.length == 0 || start[0] == '{' : start[6] != 0 || start[7] != 0;
        } catch (IOException e) {
            throw new BadInputException(AtomicFiles.reason(e), e);
        }
    }
}
