package org.fitdnn.training.internal.setup;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.ResponseTime;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.devices.OperatingPoints;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The neuron of a run, which is built once, before the preset fills in the other settings.
 *
 * @param neuron at its operating point
 * @param settings those given and inherited, with the neuron as it is stored: one spec that holds its dotted settings and
 *     its operating point, and needs no file
 */
record NeuronChoice(Neuron neuron, Settings settings) {
    private static final Logger LOG = LoggerFactory.getLogger(NeuronChoice.class);

    /** With more than so many relaxation times in a slot there is no memory left to whiten, but solvers take more steps. */
    private static final double MOST_RELAXATIONS = 8;

    /** Unless α is given, it becomes the rate of a neuron that has dynamics of its own. */
    static NeuronChoice resolve(Catalog catalog, Settings given) {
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
        return new NeuronChoice(neuron, Settings.of(all));
    }

    /**
     * The first loops of a series are meant for the sine, which amplifies nothing. Around a neuron that does, such as a
     * resonator, they would oscillate by themselves and never forget, so their gain is divided by the neuron's.
     */
    Settings withQuietLoops(Settings filled) {
        if (!(neuron instanceof GeneralNeuron dynamic)) {
            return filled;
        }
        double peak = PeakGain.of(dynamic, filled.get(Options.ALPHA));
        return filled.with(Options.LOOP_GAIN, rounded(filled.get(Options.LOOP_GAIN) / Math.max(1, peak), 3));
    }

    /** For each neuron of a schedule. A model with unlike neurons keeps them, unless another is named. */
    List<Neuron> neurons(Schedule schedule, Optional<Model> init) {
        return init.filter(model -> model.settings().get(Options.NEURON).equals(settings.get(Options.NEURON)))
                .map(model -> model.scheduled().neurons())
                .orElse(Collections.nCopies(schedule.neurons().size(), neuron));
    }

    private static double rounded(double value, int digits) {
        return BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue();
    }
}
