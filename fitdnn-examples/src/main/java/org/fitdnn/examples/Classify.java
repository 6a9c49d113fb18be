package org.fitdnn.examples;

import java.nio.file.Path;
import java.util.Locale;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.data.Data;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;

/** Loads data, trains, saves the model, and classifies with it. */
public final class Classify {
    private Classify() {}

    public static void main(String[] arguments) {
        Fitdnn fitdnn = Fitdnn.create();
        Settings settings =
                Settings.defaults().with("task", "fashion-mnist-sample").with("epochs", 5);
        Data data = fitdnn.load(settings);
        Run run = fitdnn.train(settings, data);
        System.out.printf(
                Locale.ROOT, "accuracy %.3f%n", run.test().orElseThrow().value());

        Path file = Path.of(arguments.length > 0 ? arguments[0] : "model.safetensors");
        fitdnn.save(run.model(), file);
        Model model = fitdnn.open(file);
        System.out.println("the third test image is: "
                + model.classify(data.test().orElseThrow().input(2)));
    }
}
