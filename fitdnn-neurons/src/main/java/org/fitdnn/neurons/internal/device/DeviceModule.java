package org.fitdnn.neurons.internal.device;

import com.google.inject.Provider;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;

/** Registers device files, as neurons and as equations to fit, lab files, and the neuron {@code scaled}. */
public final class DeviceModule extends FitdnnModule {
    private static final Parameter<String> FILE = Parameter.text("file", "", "a device file in TOML");
    private static final Parameter<String> TEXT =
            Parameter.text("text", "", "the file's content, as a model stores it in place of the file");
    private static final Parameter<String> MODE = Knobs.mode("auto");

    @Override
    protected void configure() {
        register(
                Neuron.class,
                "device",
                "a device from its equations in your own units, as in device:ring.toml",
                given -> read(
                        given,
                        file -> new DeviceNeurons(file)
                                .create(Knobs.of(given), given.get(MODE).equals("auto"))),
                Knobs.after(FILE, TEXT, MODE).toArray(Parameter<?>[]::new));
        register(Neuron.class, "scaled", ScaledFactory.class);
        register(
                DeviceEquations.class,
                "equations",
                "a device file with its parameters left open, for fitting",
                given -> read(given, file -> file),
                FILE,
                TEXT);
        Provider<Catalog> catalog = getProvider(Catalog.class);
        Parameter<String> labFile = Parameter.text("file", "", "a lab file in TOML");
        register(
                Lab.class,
                "lab",
                "a lab in SI units, for --lab",
                given -> given.get(TEXT).isEmpty()
                        ? LabReader.read(Path.of(given.get(labFile)), catalog.get())
                        : LabReader.read(given.get(TEXT)),
                labFile,
                TEXT);
    }

    private static <T> T read(Arguments arguments, Function<DeviceFile, T> use) {
        String file = arguments.get(FILE);
        if (file.isEmpty() == arguments.get(TEXT).isEmpty()) {
            throw new BadInputException("it needs one device file, as in device:ring.toml");
        }
        if (file.isEmpty()) {
            return use.apply(new DeviceFile(Specs.unescape(arguments.get(TEXT))));
        }
        try {
            return use.apply(new DeviceFile(textOf(Path.of(file))));
        } catch (BadInputException e) {
            throw new BadInputException(file + ": " + e.getMessage(), e);
        }
    }

    static String textOf(Path file) {
        if (!Files.isRegularFile(file)) {
            throw new BadInputException(Files.exists(file) ? "it is not a plain file" : "no such file; check the path");
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(DeviceFile.MOST_BYTES + 1);
        } catch (IOException e) {
            throw new BadInputException("it cannot be read: " + e, e);
        }
        if (bytes.length > DeviceFile.MOST_BYTES) {
            throw DeviceFile.tooLarge();
        }
        // Editors on Windows write UTF-16 with its mark, or a code page in which ° and µ are as in Latin-1.
        String latin = new String(bytes, StandardCharsets.ISO_8859_1);
        boolean wide = latin.startsWith("\u00ff\u00fe") || latin.startsWith("\u00fe\u00ff");
        String text = new String(bytes, wide ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
        return (text.contains("\ufffd") ? latin : text)
                .replaceFirst("^\ufeff", "")
                .replaceAll("\r\n?", "\n");
    }
}
