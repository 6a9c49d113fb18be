package org.fitdnn.neurons.internal.device;

import jakarta.inject.Inject;
import jakarta.inject.Provider;
import java.util.List;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.Parameter;

/** Builds {@code scaled}, which is what {@code --operating-point auto} makes of a neuron that has no knobs itself. */
public final class ScaledFactory implements Factory<Neuron> {
    private static final Parameter<String> OF =
            Parameter.text("of", "sin", "the neuron's spec, with %2C for each comma");
    private static final Parameter<String> MODE = Knobs.mode("auto");

    private final Provider<Catalog> catalog;

    @Inject
    ScaledFactory(Provider<Catalog> catalog) {
        this.catalog = catalog;
    }

    @Override
    public String description() {
        return "another neuron at an operating point, as in scaled:soa";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return Knobs.after(OF, MODE);
    }

    @Override
    public Neuron create(Arguments arguments) {
        String spec = Specs.unescape(arguments.get(OF));
        if (List.of("scaled", "device", "measured").contains(Catalog.nameIn(spec))) {
            throw new BadInputException(Catalog.nameIn(spec) + " has an operating point of its own; set that");
        }
        Neuron neuron = catalog.get().create(Neuron.class, spec);
        return Scaled.of(
                neuron,
                Calibration.unnamed(OperatingPoint.NONE, List.of()),
                Knobs.of(arguments),
                arguments.get(MODE).equals("auto"),
                knobs -> "scaled:of=" + Specs.escape(neuron.portableSpec().orElse(spec)) + "," + knobs);
    }
}
