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
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.training.Epoch;
import org.fitdnn.training.Model;
import org.fitdnn.training.Progress;
import org.fitdnn.training.RunFolder;
import org.fitdnn.training.Settings;

/**
 * The record of how the jars of commit fcbd146 wrote this folder. Never run it again: the files stand for what users
 * have stored. Each .txt holds that release's outputs for the first rows of table.csv, one line for each.
 */
public class Make {
    static final Fitdnn FITDNN = Fitdnn.create();
    static final int ROWS = 12;
    static final String SERIES = "window=10 washout=4 batch-size=2 delays=spread:reach=3 ";

    public static void main(String[] arguments) throws Exception {
        Random random = new Random(2);
        List<String> table = new ArrayList<>(List.of("u,v,y,wave,take,kind"));
        double y = 0;
        for (int row = 0; row < 160; row++) {
            boolean high = row / 8 % 2 == 0;
            double u = random.nextGaussian() + (high ? 0.7 : -0.7);
            double v = 100 + 5 * random.nextGaussian();
            y = 0.6 * y + Math.sin(u) + (v - 100) / 20;
            double wave = 3 + Math.sin(0.4 * row) + 0.02 * random.nextGaussian();
            table.add(String.format(
                    Locale.ROOT, "%.3f,%.2f,%.3f,%.3f,%d,%s", u, v, 20 + y, wave, row / 8, high ? "high" : "low"));
        }
        Files.write(Path.of("table.csv"), table);
        Files.writeString(Path.of("modulator.toml"), """
                drive = { name = "v", unit = "V" }
                output = { formula = "y", unit = "V" }
                parameters = { tau = 2e-9, v_pi = 3.5 }
                states = { y = "(0.2 * cos(pi * v / (2 * v_pi))^2 - y) / tau" }
                """);

        run("series", SERIES + "series=true");
        run("forecast", SERIES + "features=wave label=wave horizon=1");
        run("fibres", SERIES + "series=true delays=6,8.4,13 validation=0.2 patience=3");
        run("sequences", "sequence=take label=kind delays=spread:reach=3");
        run("wired", "nodes=5,3,4 links=earlier label=kind");
        run("coupled", "nodes=6 neurons=2 links=all");
        run("paused", "nodes=5,4 neuron=mach-zehnder pause=3");
        run("device", "nodes=5,4 neuron=device:modulator.toml hardware=passive device=2");
        run("device-series", SERIES + "series=true neuron=device:modulator.toml hardware=passive");
        run("init", "init=models/wired.safetensors label=kind nodes=5,3,4");
        Files.delete(Path.of("modulator.toml"));

        for (String name : List.of("device", "device-series")) {
            Model model = FITDNN.open(Path.of("models", name + ".safetensors"));
            outputs(FITDNN.configure(model, model.settings()), "models/" + name + "-on-device.txt");
        }
        for (String name : List.of("series", "sequences", "coupled", "device")) {
            Path json = Path.of("json", name + ".json");
            FITDNN.save(FITDNN.open(Path.of("models", name + ".safetensors")), json);
            outputs(FITDNN.open(json), "json/" + name + ".txt");
        }
    }

    /** A run that is stopped after its second epoch, and the model of the same run unbroken. */
    static void run(String name, String changes) throws Exception {
        Map<String, String> values = new HashMap<>();
        String common = "data=table.csv features=u,v label=y nodes=5 loops=3 epochs=4 batch-size=8 rate=0.02 ";
        for (String pair : (common + changes).strip().split(" ")) {
            values.put(pair.split("=", 2)[0], pair.split("=", 2)[1]);
        }
        Settings settings = Settings.of(values);
        Data data = FITDNN.load(settings);
        Progress stop = new Progress() {
            int epochs;

            public void finished(Epoch epoch) {
                epochs = epoch.epoch();
            }

            public boolean shouldStop() {
                return epochs >= 2;
            }
        };
        try (RunFolder folder = RunFolder.create(Path.of("runs", name), false)) {
            FITDNN.train(settings, data, stop, folder);
            throw new AssertionError(name + " was not stopped");
        } catch (CancellationException stopped) {
            Path file = Path.of("models", name + ".safetensors");
            FITDNN.save(FITDNN.train(settings, data).model(), file);
            outputs(FITDNN.open(file), "models/" + name + ".txt");
        }
    }

    static void outputs(Model model, String file) throws Exception {
        List<String> table = Files.readAllLines(Path.of("table.csv"));
        List<String> names = List.of(table.get(0).split(","));
        double[][] inputs = table.subList(1, 1 + ROWS).stream()
                .map(row -> model.schema().featureNames().stream()
                        .mapToDouble(name -> Double.parseDouble(row.split(",")[names.indexOf(name)]))
                        .toArray())
                .toArray(double[][]::new);
        Stream<double[]> outputs = model.isOneSeries()
                ? Stream.of(FITDNN.predictor(model).next(inputs))
                : model.takesSteps()
                        ? Stream.<double[]>of(model.scheduled()
                                .output(model.stepping()
                                        .pooledReadout(model.solver().run(model.equationOf(List.of(inputs), 0)))))
                        : Stream.of(inputs).map(model::predict);
        Files.write(
                Path.of(file),
                outputs.map(row -> Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(" ")))
                        .toList());
    }
}
