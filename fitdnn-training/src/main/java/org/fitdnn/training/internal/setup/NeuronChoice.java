package org.fitdnn.training.internal.setup;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.ResponseTime;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Settles the neuron of a run, before the preset fills in the other settings. */
final class NeuronChoice {
    private static final Logger LOG = LoggerFactory.getLogger(NeuronChoice.class);

    /** With more than so many relaxation times in a slot there is no memory left to whiten, but solvers take more steps. */
    private static final double MOST_RELAXATIONS = 8;

    private NeuronChoice() {}

    /**
     * The given and inherited settings, with the neuron as one spec that holds its dotted settings and its operating
     * point, and needs no file. Unless α is given, it becomes the rate of a neuron that has dynamics of its own.
     */
    static Settings resolve(Catalog catalog, Settings given) {
        String asked = given.get(Options.NEURON);
        for (Map.Entry<String, String> part :
                given.partsOf(Options.NEURON.name()).entrySet()) {
            asked = catalog.withArgument(Neuron.class, asked, part.getKey(), part.getValue());
        }
        String spec = OperatingPoints.spec(
                catalog, asked, Optional.ofNullable(given.asMap().get(Options.OPERATING_POINT.name())));
        Neuron neuron = catalog.create(Neuron.class, spec);
        Map<String, String> all = new HashMap<>(given.asMap());
        all.keySet().removeIf(name -> name.startsWith("neuron."));
        all.put(Options.NEURON.name(), neuron.portableSpec().orElse(spec));

        if (neuron.operatingPoint()
                .filter(point -> !point.equals(OperatingPoint.NONE))
                .isPresent()) {
            all.putIfAbsent(Options.OPERATING_POINT.name(), "auto");
            LOG.info("Operating point: {}", OperatingPoints.describe(neuron));
        }
        neuron.calibration().ifPresent(known -> known.warnings().forEach(LOG::warn));

        double rate = given.get(Options.ALPHA);
        if (neuron instanceof GeneralNeuron dynamic) {
            OptionalDouble time = ResponseTime.of(dynamic);
            rate = time.isPresent() ? 1 / time.getAsDouble() : rate;
            if (time.isPresent() && !given.isGiven(Options.ALPHA)) {
                double alpha = rounded(Math.min(rate, MOST_RELAXATIONS / given.get(Options.THETA)), 2);
                all.put(Options.ALPHA.name(), Double.toString(alpha));
                // Whitening multiplies by α, since a first-order x is of size 1/α. This neuron's x is of size 1.
                all.putIfAbsent(Options.WHITEN_GAIN.name(), Double.toString(1 / alpha));
            }
        }
        UnitWarnings.of(catalog, asked, given, rate).forEach(LOG::warn);
        return Settings.of(all);
    }

    /**
     * The first loops of a series are meant for the sine, which amplifies nothing. Around a neuron that does, such as a
     * resonator, they would oscillate by themselves and never forget, so their gain is divided by the neuron's.
     */
    static Settings withQuietLoops(Catalog catalog, Settings settings) {
        if (!(catalog.create(Neuron.class, settings.get(Options.NEURON)) instanceof GeneralNeuron dynamic)) {
            return settings;
        }
        double peak = PeakGain.of(dynamic, settings.get(Options.ALPHA));
        return settings.with(Options.LOOP_GAIN, rounded(settings.get(Options.LOOP_GAIN) / Math.max(1, peak), 3));
    }

    private static double rounded(double value, int digits) {
        return BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue();
    }
}
