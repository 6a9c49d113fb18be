package org.fitdnn.training.internal.setup;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lowers a lab to the settings that every run has: a neuron at an operating point, θ, delays and a hardware profile. The output's
 * offset is 0, so that the loops carry the whole output, as a fibre does.
 */
public final class LabChoice {
    private static final Logger LOG = LoggerFactory.getLogger(LabChoice.class);

    /** What a lab decides, beside the keys of the profile. */
    private static final List<Parameter<?>> DECIDED = List.of(
            Options.NEURON,
            Options.OPERATING_POINT,
            Options.THETA,
            Options.DELAYS,
            Options.LOOPS,
            Options.NEURONS,
            Options.HARDWARE);

    /** In units of x, which swings from about −1 to 1. */
    private static final double WIDEST_SCREEN = 100;

    private LabChoice() {}

    public static boolean hasLab(Settings settings) {
        return !settings.get(Options.LAB).isEmpty();
    }

    /** Whether the lowered settings draw benches that differ in more than a fitted device's small errors. */
    public static boolean isUncertain(Settings settings) {
        return hasLab(settings)
                && Stream.of("loops.gain-errors", "loops.delay-errors", "drive.skew-error", "neuron.parameter-drift")
                        .anyMatch(settings.partsOf(Options.HARDWARE.name())::containsKey);
    }

    /** The setting is the path of a lab file, or that file's lines. */
    public static Lab read(Catalog catalog, String setting) {
        try {
            return catalog.create(Lab.class, "lab", Map.of(setting.contains("\n") ? "text" : "file", setting));
        } catch (BadInputException e) {
            throw e.getCause() instanceof BadInputException cause ? cause : e;
        }
    }

    /** The given settings with all that their lab decides. Where the user says otherwise, that is refused. */
    static Settings lower(Catalog catalog, Settings given, Settings user, Optional<Model> init, boolean series) {
        if (!hasLab(given)) {
            return given;
        }
        Lab lab = read(catalog, given.get(Options.LAB));
        if (!given.get(Options.LAB).contains("\n")) {
            lab.warnings().forEach(warning -> LOG.warn("{}: {}", given.get(Options.LAB), warning));
        }
        Optional<Model> parent = init.filter(model -> hasLab(model.settings()));
        if (init.isPresent() && parent.isEmpty()) {
            LOG.warn("The model of --init was not trained for a lab, so its weights mean something else here");
        }
        OperatingPoint point = parent.map(LabChoice::pointOf)
                .or(() -> recordedPoint(catalog, user))
                .orElseGet(() -> choosePoint(catalog, lab));
        // Between layers, a link joins whole slots. The rest of each delay goes into the profile.
        List<Double> delays = init.map(model -> delaysOf(model, lab))
                .orElseGet(() -> lab.loops().stream()
                        .map(loop -> series ? LabProfile.slots(lab, loop) : Math.rint(LabProfile.slots(lab, loop)))
                        .toList());
        Settings lowered = settingsOf(catalog, lab, point, delays);
        requireNoConflict(user, lowered);
        return given.with(lowered).with(user.only(List.of(Options.HARDWARE)));
    }

    /** What a lab decides for a network with this operating point and these delays. */
    public static Settings settingsOf(Catalog catalog, Lab lab, OperatingPoint point, List<Double> delays) {
        Neuron neuron = neuron(catalog, lab, point.asMap());
        Map<String, Object> values = new HashMap<>();
        LabProfile.of(lab, point, delays).forEach((key, text) -> values.put("hardware." + key, text));
        return Settings.of(values)
                .with(Options.HARDWARE, "ideal")
                .with(Options.LAB, lab.toToml())
                .with(Options.NEURON, neuron.portableSpec().orElseThrow())
                .with(Options.OPERATING_POINT, "auto")
                .with(Options.NEURONS, 1)
                .with(Options.THETA, lab.slotSeconds() / point.timeUnit())
                .with(Options.LOOPS, delays.size())
                .with(Options.DELAYS, delays.stream().map(String::valueOf).collect(Collectors.joining(",")));
    }

    public static OperatingPoint pointOf(Model model) {
        return model.scheduled().neurons().get(0).operatingPoint().orElseThrow();
    }

    /** The model's delays, for a lab that must have as many loops. */
    public static List<Double> delaysOf(Model model, Lab lab) {
        List<Double> delays = model.schedule().loops().stream().map(Loop::delay).toList();
        if (delays.size() != lab.loops().size()) {
            throw new BadInputException("the model has " + delays.size() + " loops, but the lab has "
                    + lab.loops().size());
        }
        return delays;
    }

    /** The record of a run keeps its operating point, whatever would be chosen today. */
    private static Optional<OperatingPoint> recordedPoint(Catalog catalog, Settings user) {
        return Optional.of(user.get(Options.NEURON))
                .filter(spec -> spec.startsWith("device:") && spec.contains(",text="))
                .flatMap(spec -> catalog.create(Neuron.class, spec).operatingPoint())
                .filter(point -> point.outputOffset() == 0);
    }

    /** A bias does not pass an AC coupling, so there the device stays where its own parameters put it. */
    private static OperatingPoint choosePoint(Catalog catalog, Lab lab) {
        GeneralNeuron device = lab.device().with(valuesOf(lab));
        Neuron neuron = neuron(
                catalog,
                lab,
                Settling.isAcCoupled(device)
                        ? Map.of("bias", 0.0, "output-offset", 0.0)
                        : Map.of("output-offset", 0.0));
        neuron.calibration().orElseThrow().warnings().forEach(LOG::warn);
        OperatingPoint point = neuron.operatingPoint().orElseThrow();
        double rest = point.output(restOf(neuron));
        requireBiasInRange(lab, point.bias());
        new Feedback(lab, point).weakness().ifPresent(LOG::warn);
        if (lab.figure("scope.range.1").filter(low -> rest < low.value()).isPresent()
                || lab.figure("scope.range.2")
                        .filter(high -> rest > high.value())
                        .isPresent()) {
            LOG.warn(String.format(
                    Locale.ROOT,
                    "The device's output rests at %.4g, outside scope.range. That must be in the unit of the output",
                    rest));
        }
        double screen = lab.figure("scope.range.2").map(Lab.Figure::value).orElse(0.0)
                - lab.figure("scope.range.1").map(Lab.Figure::value).orElse(0.0);
        if (screen * Math.abs(point.outputScale()) > WIDEST_SCREEN) {
            LOG.warn(String.format(
                    Locale.ROOT,
                    "scope.range spans %.4g, but the device's output swings by only about %.2g. It must be in the unit of the output",
                    screen,
                    2 / Math.abs(point.outputScale())));
        }
        return point;
    }

    private static void requireBiasInRange(Lab lab, double bias) {
        if (lab.figure("generator.range.1").filter(low -> bias <= low.value()).isPresent()
                || lab.figure("generator.range.2")
                        .filter(high -> bias >= high.value())
                        .isPresent()) {
            throw new BadInputException(
                    "the device works around a drive of " + bias + ", which lies outside generator.range."
                            + " Widen that, or give the device file another bias under [operating-point]");
        }
    }

    /** x while the generator is silent and the loops are shut. */
    static double restOf(Neuron neuron) {
        GeneralNeuron device = (GeneralNeuron) neuron;
        return device.output(device.initialState(), 0);
    }

    private static double[] valuesOf(Lab lab) {
        return lab.device().parameters().stream()
                .mapToDouble(Coefficient::value)
                .toArray();
    }

    private static Neuron neuron(Catalog catalog, Lab lab, Map<String, Double> knobs) {
        Map<String, String> arguments = new HashMap<>();
        knobs.forEach((name, value) -> arguments.put(name, value.toString()));
        arguments.put("text", lab.device().fileWith(valuesOf(lab)).replace("%", "%25"));
        return catalog.create(Neuron.class, "device", arguments);
    }

    private static void requireNoConflict(Settings user, Settings lowered) {
        user.only(DECIDED).asMap().forEach((name, text) -> {
            String decided = lowered.asMap().get(name);
            boolean addsImpairment = decided == null && name.startsWith("hardware.");
            if (!addsImpairment && !text.equals(decided)) {
                throw new BadInputException(
                        "--lab decides " + name + (decided == null || decided.length() > 60 ? "" : " = " + decided)
                                + ", so leave that setting out. To change it, change the lab file or its device file");
            }
        });
    }
}
