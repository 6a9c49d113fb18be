package org.fitdnn.training.internal.setup;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;

/** Where a first-order neuron settles while the generator is silent: x = f(0) / α. A bench starts from there. */
public final class Rest {
    /** An offset below this is lost in float32. */
    private static final double NEGLIGIBLE = 1e-6;

    private Rest() {}

    /** A neuron with dynamics of its own has an initial state instead. */
    private static double of(Neuron neuron, double alpha, double otherwise) {
        double rest = neuron instanceof Nonlinearity f ? f.value(0) / alpha : Double.NaN;
        return !Double.isFinite(rest) ? otherwise : Math.abs(rest) < NEGLIGIBLE ? 0 : rest;
    }

    /** The settings with x(0) at rest, unless the user gave it, or the model to start from had it elsewhere. */
    static Settings asStart(Settings settings, Neuron neuron, Settings user, Optional<Model> init) {
        return user.isGiven(Options.X0) || init.flatMap(Rest::warning).isPresent()
                ? settings
                : settings.with(Options.X0, of(neuron, settings.get(Options.ALPHA), settings.get(Options.X0)));
    }

    /** What to say of a model that starts from another state. */
    public static Optional<String> warning(Model model) {
        return IntStream.range(0, model.schedule().neurons().size())
                .boxed()
                .flatMap(k -> {
                    Schedule.Relaxation start = model.schedule().neurons().get(k);
                    double rest = of(model.scheduled().neurons().get(k), start.alpha(), start.x0());
                    return Optional.of(String.format(
                                    Locale.ROOT,
                                    "The model starts from x(0) = %.4g, but its neuron comes to rest at %.4g. After a pause, or on"
                                            + " a bench, it will score otherwise. To mend that, train on with --init and --x0 %s",
                                    start.x0(),
                                    rest,
                                    (float) rest))
                            .filter(text -> Math.abs(rest - start.x0()) > NEGLIGIBLE * Math.max(1, Math.abs(rest)))
                            .stream();
                })
                .findFirst();
    }
}
