import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;

/**
 * The record of how the jars of commit 8b37837 wrote this folder. Never run it again: the files stand for what users
 * have stored. Each .txt holds that release's outputs for INPUTS, one row for each.
 */
public class Make {
    static final Fitdnn FITDNN = Fitdnn.create();
    static final double[][] INPUTS = {{0.3, 104}, {-1.2, 93}, {0.9, 99}};

    public static void main(String[] arguments) throws Exception {
        Random random = new Random(1);
        List<String> table = new ArrayList<>(List.of("u,v,size,kind"));
        for (int row = 0; row < 60; row++) {
            double u = random.nextGaussian();
            double v = 100 + 5 * random.nextGaussian();
            table.add(String.format(
                    Locale.ROOT, "%.3f,%.2f,%.2f,%s", u, v, 10 * Math.sin(2 * u) + v, u * u > 0.5 ? "far" : "near"));
        }
        Files.write(Path.of("table.csv"), table);
        List<String> curve = new ArrayList<>(List.of("a,f"));
        for (int i = -12; i <= 12; i++) {
            curve.add(String.format(Locale.ROOT, "%.2f,%.3f", i / 4.0, 0.3 + Math.tanh(i / 3.0)));
        }
        Files.write(Path.of("curve.csv"), curve);
        Files.writeString(
                Path.of("profile.toml"),
                "[modulator]\nmax-gain = 0.5\n[loops]\ngain-error = 0.2\n[readout]\nrange = 0.6\n");

        model("sin", "label=kind layers=3 theta=0.25 alpha=1.5 x0=0.1");
        model("paper", "label=kind preset=paper input-map=half-pi-tanh solver=etd2");
        model("map", "baseline=map neuron=relu");
        model("formula", "neuron=expr:0.9*sin(a+0.2)^2");
        model("mackey-glass", "neuron=mackey-glass neuron.p=3");
        model("measured", "neuron=measured:curve.csv");
        model("bandpass-oeo", "neuron=bandpass-oeo");
        model("soa", "neuron=soa");
        model("laser", "neuron=laser");
        Model profiled = model("profile", "hardware=profile.toml device=2");
        outputs(FITDNN.configure(profiled, profiled.settings()), "models/profile-on-device.txt");
        FITDNN.save(FITDNN.open(Path.of("models/formula.safetensors")), Path.of("models/folded.json"));
        outputs(FITDNN.open(Path.of("models/folded.json")), "models/folded.txt");

        run("adamw", "label=kind");
        run("paper", "preset=paper dropout=0.1");
        run("learned", "delays=learned");
        run("patience", "patience=2 validation=0.3 rate=0.3 epochs=30 schedule=constant");
        run("init", "init=models/mackey-glass.safetensors");
        run("profile", "hardware=profile.toml device=2");
        run("measured", "neuron=measured:curve.csv");
        Files.delete(Path.of("curve.csv"));
    }

    static Settings settings(String changes) {
        Map<String, String> values = new HashMap<>();
        String common = "data=table.csv features=u,v label=size nodes=5 loops=3 epochs=8 batch-size=8 rate=0.03 ";
        for (String pair : (common + changes).split(" ")) {
            values.put(pair.split("=", 2)[0], pair.split("=", 2)[1]);
        }
        return Settings.of(values);
    }

    static Model model(String name, String changes) throws Exception {
        Path file = Path.of("models", name + ".safetensors");
        FITDNN.save(FITDNN.train(settings(changes)).model(), file);
        outputs(FITDNN.open(file), "models/" + name + ".txt");
        return FITDNN.open(file);
    }

    /** A run that is stopped after its third epoch, and the outputs of the same run unbroken. */
    static void run(String name, String changes) throws Exception {
        Settings settings = settings(changes);
        Data data = FITDNN.load(settings);
        Progress stop = new Progress() {
            int epochs;

            public void finished(Epoch epoch) {
                epochs = epoch.epoch();
            }

            public boolean shouldStop() {
                return epochs >= 3;
            }
        };
        try (RunFolder folder = RunFolder.create(Path.of("runs", name), false)) {
            FITDNN.train(settings, data, stop, folder);
            throw new AssertionError(name + " was not stopped");
        } catch (CancellationException stopped) {
            outputs(FITDNN.train(settings, data).model(), "runs/" + name + ".txt");
        }
    }

    static void outputs(Model model, String file) throws Exception {
        List<String> lines = new ArrayList<>();
        for (double[] input : INPUTS) {
            lines.add(Arrays.stream(model.predict(input))
                    .mapToObj(Double::toString)
                    .collect(Collectors.joining(" ")));
        }
        Files.write(Path.of(file), lines);
    }
}
