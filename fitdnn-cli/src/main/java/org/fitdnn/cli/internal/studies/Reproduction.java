package org.fitdnn.cli.internal.studies;

import java.util.List;
import org.fitdnn.api.plugin.Names;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.study.Study;

/**
 * One result of the paper, as a study in {@code NAME.toml} beside this class.
 *
 * @param name its name on the command line
 * @param title what it shows
 * @param showsModels whether the page shows what each trained model does
 */
public record Reproduction(String name, String title, boolean showsModels) {
    public static final List<Reproduction> ALL = List.of(
            new Reproduction("nodes", "Accuracy against the number of nodes N", false),
            new Reproduction("layers", "Accuracy against the number of layers L, and the map limit", false),
            new Reproduction("activation", "Accuracy against the nonlinearity f", false),
            new Reproduction(
                    "loops", "Accuracy against the number of loops D, for uniform and equidistant delays", false),
            new Reproduction("theta", "Accuracy and gradient cosine against the slot length theta", false),
            new Reproduction("confusion", "Confusion matrices", true),
            new Reproduction("denoising", "Examples of denoised images", true),
            new Reproduction("sines", "Fits of nested sines against the number of layers L", true));

    public static Reproduction named(String name) {
        return Names.find("result", name, ALL, Reproduction::name);
    }

    public Study study() {
        return Study.parse(Output.resource(Reproduction.class, name + ".toml"), name);
    }
}
