package org.fitdnn.datasets;

import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.DataReader;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.datasets.internal.tasks.DenoiseTask;
import org.fitdnn.datasets.internal.tasks.OwnData;
import org.fitdnn.datasets.internal.tasks.PublishedSet;
import org.fitdnn.datasets.internal.tasks.PublishedTask;
import org.fitdnn.datasets.internal.tasks.SampleTask;
import org.fitdnn.datasets.internal.tasks.SeriesTask;
import org.fitdnn.datasets.internal.tasks.SineTask;

/** Registers the built-in readers, tasks and augmentations. */
public final class DatasetsModule extends FitdnnModule {
    @Override
    protected void configure() {
        OwnData files = new OwnData(getProvider(Catalog.class)::get);
        files.builtIn()
                .forEach(format ->
                        register(DataReader.class, format.name(), format.description(), none -> format.reader()));
        register(Task.class, Task.OWN_DATA, "your own files, in any format that a reader knows", none -> files);
        for (PublishedSet set : PublishedSet.ALL) {
            register(Task.class, set.name(), set.description(), none -> new PublishedTask(set, files));
        }
        register(
                Task.class,
                "fashion-mnist-sample",
                "the first 6,000 + 1,000 images of Fashion-MNIST, built in",
                none -> new SampleTask(files));
        Parameter<Double> sigma = Parameter.real("sigma", 1, "the standard deviation of the noise")
                .atLeast(0);
        register(
                Task.class,
                "denoise",
                "restore Fashion-MNIST images from noisy copies",
                given -> new DenoiseTask(new PublishedTask(PublishedSet.FASHION_MNIST, files), given.get(sigma)),
                sigma);
        for (int i = 1; i <= SineTask.DEEPEST; i++) {
            Task task = new SineTask(i);
            register(
                    Task.class,
                    "sine" + i,
                    "fit the supplement's " + i + " nested sine" + (i > 1 ? "s" : ""),
                    none -> task);
        }
        for (SeriesTask.Kind kind : SeriesTask.Kind.values()) {
            register(
                    Task.class,
                    kind.label(),
                    kind.description(),
                    given -> new SeriesTask(kind, given, files),
                    kind.parameters());
        }
        registerAugmentations();
    }

    private void registerAugmentations() {
        Parameter<Double> sigma =
                Parameter.real("sigma", 0.1, "the standard deviation").atLeast(0);
        register(
                Augmentation.class,
                "noise",
                "add fresh Gaussian noise",
                given -> Augmentations.noise(given.get(sigma)),
                sigma);
        Parameter<Integer> pixels = Parameter.integer("pixels", 1, "the largest shift along each axis")
                .atLeast(0);
        Parameter<Double> always = Parameter.real("probability", 1, "the share of samples that it applies to")
                .between(0, 1);
        register(
                Augmentation.class,
                "shift",
                "move the image by whole pixels",
                given -> Augmentations.sometimes(given.get(always), Augmentations.shift(given.get(pixels))),
                pixels,
                always);
        Parameter<Double> degrees =
                Parameter.real("degrees", 15, "the largest angle").between(0, 180);
        register(
                Augmentation.class,
                "rotation",
                "turn the image about its centre",
                given -> Augmentations.sometimes(given.get(always), Augmentations.rotation(given.get(degrees))),
                degrees,
                always);
        Parameter<Double> half =
                Parameter.real("probability", 0.5, always.description()).between(0, 1);
        register(
                Augmentation.class,
                "flip",
                "swap left and right",
                given -> Augmentations.sometimes(given.get(half), Augmentations.flip()),
                half);
    }
}
