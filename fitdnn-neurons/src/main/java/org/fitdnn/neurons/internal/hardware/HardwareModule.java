package org.fitdnn.neurons.internal.hardware;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Hardware;
import org.fitdnn.api.hardware.Impairment;
import org.fitdnn.api.hardware.Impairment.Channel;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Parameter;

/** Registers the built-in profiles and impairments. */
public final class HardwareModule extends FitdnnModule {
    private static final Map<String, String> OPTOELECTRONIC = table(
            "time-unit=1e-9 drive.bits=8 drive.bandwidth=8 modulator.max-gain=2 modulator.extinction-db=30",
            "loops.gain-error=0.02 loops.delay-error=0.05 neuron.noise=0.01 neuron.bias-drift=0.01",
            "readout.noise=0.03 readout.bits=8 readout.range=1 readout.jitter=0.01");
    private static final Map<String, String> ELECTRONIC = table(
            "loops.medium=electronic",
            "time-unit=1e-6 drive.bits=12 drive.bandwidth=20 modulator.max-gain=2 modulator.extinction-db=35",
            "loops.gain-error=0.01 loops.delay-error=0.01 neuron.noise=0.003 neuron.bias-drift=0.005",
            "readout.noise=0.005 readout.bits=12 readout.range=1.25 readout.jitter=0.002");
    private static final Map<String, String> PASSIVE = table(
            "time-unit=1e-9 drive.bits=8 drive.bandwidth=8 modulator.min-gain=0 modulator.max-gain=1",
            "modulator.extinction-db=30 loops.gain-error=0.01 loops.delay-error=0.02 neuron.noise=0.003",
            "readout.noise=0.01 readout.bits=8 readout.range=1");

    private static final Parameter<Integer> BITS =
            Parameter.integer("bits", 8, "the resolution").between(1, 32);
    private static final Parameter<Double> MAX_GAIN =
            Parameter.real("max-gain", 1, "the largest |M_d|").positive();
    private static final Parameter<Double> RANGE =
            Parameter.real("range", 1, "the largest |x| that can be recorded").positive();

    private static final Parameter<Double> CENTRE = Parameter.real("centre", 0, "the x from which the range counts");

    @Override
    protected void configure() {
        Supplier<Catalog> catalog = getProvider(Catalog.class)::get;
        register(Hardware.class, "ideal", "no impairments", none -> Profile.of(catalog.get(), Map.of()));
        register(
                Hardware.class,
                "optoelectronic",
                "fibre loops and a fast 8-bit generator",
                none -> Profile.of(catalog.get(), OPTOELECTRONIC));
        register(
                Hardware.class,
                "electronic",
                "a slower, quieter circuit with 12-bit converters",
                none -> Profile.of(catalog.get(), ELECTRONIC));
        register(
                Hardware.class,
                "passive",
                "up to four fibre loops, with modulators that only attenuate",
                none -> Profile.of(catalog.get(), PASSIVE));

        registerConverter();
        registerLimits();
        registerMeasuredErrors();
        registerRandomErrors();
        registerLabLoops();
        registerLabDevice();
    }

    private void registerConverter() {
        Parameter<Double> common = Parameter.real(
                        "range", 0, "the full scale of a channel without its own; 0 fits it to each signal's peak")
                .atLeast(0);
        Parameter<Double> input = registerRange(Channel.INPUT, "J");
        Parameter<Double> bias = registerRange(Channel.BIAS, "b");
        Parameter<Double> modulation = registerRange(Channel.MODULATION, "M_d");
        Parameter<Double> leastGain = Parameter.real("modulator.min-gain", -1, "from 0 up, M_d has no negative levels");
        register(
                Impairment.class,
                "drive.bits",
                "J, b and each M_d are quantised",
                given -> new Impairments.DriveBits(
                        given.get(BITS),
                        Map.of(
                                Channel.INPUT, given.given(input).orElse(given.get(common)),
                                Channel.BIAS, given.given(bias).orElse(given.get(common)),
                                Channel.MODULATION, given.given(modulation).orElse(given.get(common))),
                        given.get(leastGain) < 0),
                BITS,
                common,
                input,
                bias,
                modulation,
                leastGain);
    }

    private Parameter<Double> registerRange(Channel channel, String signal) {
        Parameter<Double> range = Parameter.real(
                        channel.rangeKey().substring("drive.".length()), 1, "the full scale of " + signal)
                .positive();
        register(
                Impairment.class,
                channel.rangeKey(),
                "|" + signal + "| is clipped at its channel's full scale",
                given -> new Impairments.ChannelRange(channel, given.get(range)),
                range);
        return range;
    }

    private void registerMeasuredErrors() {
        Parameter<String> delays = Parameter.text("measured-for", "", "the delays that a network must have")
                .in("slots");
        Parameter<String> factors = Parameter.text("gain-factors", "1", "one for each loop");
        register(
                Impairment.class,
                "loops.gain-factors",
                "measured factors on the loops' gains",
                given -> new Impairments.GainFactors(
                        numbers(given.get(factors), "each factor"), numbersIfAny(given.get(delays), "each delay")),
                factors,
                delays);
        Parameter<String> offsets =
                Parameter.text("delay-offsets", "0", "one for each loop").in("slots");
        register(
                Impairment.class,
                "loops.delay-offsets",
                "measured errors of the delays",
                given -> new Impairments.DelayOffsets(
                        numbers(given.get(offsets), "each offset"), numbersIfAny(given.get(delays), "each delay")),
                offsets,
                delays);
    }

    private static List<Double> numbers(String list, String name) {
        return Stream.of(list.split(",", -1))
                .map(Parameter.real(name, 0, "")::parse)
                .toList();
    }

    private static List<Double> numbersIfAny(String list, String name) {
        return list.isBlank() ? List.of() : numbers(list, name);
    }

    private void registerLabLoops() {
        Parameter<String> leaks = Parameter.text("leaks", "0.001", "one for each loop");
        Parameter<String> leakErrors = Parameter.text("leak-errors", "", "the standard deviation of each");
        register(
                Impairment.class,
                "modulator.leaks",
                "the gain rises from each loop's leak to 1, as M_d rises from 0 to 1",
                given -> new LabImpairments.Leaks(
                        numbers(given.get(leaks), "each leak"), numbersIfAny(given.get(leakErrors), "each error")),
                leaks,
                leakErrors);
        Parameter<String> gains = Parameter.text("gain-errors", "0.01", "one standard deviation for each loop");
        register(
                Impairment.class,
                "loops.gain-errors",
                "as gain-error, with a value for each loop",
                given -> new LabImpairments.GainErrors(numbers(given.get(gains), "each error")),
                gains);
        Parameter<String> delays = Parameter.text("delay-errors", "0.01", "one standard deviation for each loop")
                .in("slots");
        register(
                Impairment.class,
                "loops.delay-errors",
                "as delay-error, with a value for each loop",
                given -> new LabImpairments.DelayErrors(numbers(given.get(delays), "each error")),
                delays);
    }

    private void registerLabDevice() {
        Parameter<Double> step = Parameter.real("input-step", 0.01, "the distance between two levels")
                .positive();
        register(
                Impairment.class,
                "drive.input-step",
                "J is rounded to whole steps",
                given -> new LabImpairments.InputStep(given.get(step)),
                step);
        Parameter<Double> skew =
                Parameter.real("skew", 0, "by how much").in("slots").between(-0.5, 0.5);
        Parameter<Double> skewError = Parameter.real("skew-error", 0, "its standard deviation")
                .in("slots")
                .between(0, 0.5);
        register(
                Impairment.class,
                "drive.skew",
                "the channels of M_d are later than J and b",
                given -> new LabImpairments.Skew(given.get(skew), given.get(skewError)),
                skew,
                skewError);
        registerVarying(
                "parameter-errors", "parameters of a device file are off by amounts that are fixed per device", false);
        registerVarying("parameter-drift", "parameters of a device file differ from one capture to the next", true);
    }

    private void registerVarying(String name, String description, boolean drifts) {
        Parameter<String> list = Parameter.text(name, "", "standard deviations, as in tau:1e-11,v_pi:0.02");
        register(
                Impairment.class,
                "neuron." + name,
                description,
                given -> new LabImpairments.VaryingParameters(sigmas(given.get(list)), drifts),
                list);
    }

    private static Map<String, Double> sigmas(String list) {
        Map<String, Double> sigmas = new HashMap<>();
        for (String pair : list.isBlank() ? new String[0] : list.split(",", -1)) {
            String[] parts = pair.split(":", 2);
            sigmas.put(
                    parts[0].strip(),
                    Parameter.real("the number after " + parts[0] + ":", 0, "")
                            .atLeast(0)
                            .parse(parts.length > 1 ? parts[1] : ""));
        }
        return Map.copyOf(sigmas);
    }

    private void registerLimits() {
        Parameter<Double> bandwidth = Parameter.real("bandwidth", 8, "1 / the time constant")
                .in("1 / model time")
                .positive();
        Parameter<Double> bandwidthError = Parameter.real("bandwidth-error", 0, "its standard deviation, as a share")
                .atLeast(0);
        register(
                Impairment.class,
                "drive.bandwidth",
                "J, b and each M_d pass a first-order low-pass",
                given -> new Impairments.Bandwidth(given.get(bandwidth), given.get(bandwidthError)),
                bandwidth,
                bandwidthError);
        register(
                Impairment.class,
                "modulator.max-gain",
                "|M_d| is clipped",
                given -> new Impairments.MaxGain(given.get(MAX_GAIN)),
                MAX_GAIN);
        Parameter<Double> leastGain = Parameter.real("min-gain", 0, "the lowest M_d");
        register(
                Impairment.class,
                "modulator.min-gain",
                "M_d is clipped from below; at 0 the modulators are passive",
                given -> new Impairments.MinGain(given.get(leastGain)),
                leastGain);
        Parameter<Double> extinction = Parameter.real("extinction-db", 30, "how far below max-gain a shut loop is")
                .in("dB")
                .positive();
        register(
                Impairment.class,
                "modulator.extinction-db",
                "a shut loop leaks, also into the wrong layers",
                given -> new Impairments.Leak(given.get(MAX_GAIN) * Math.pow(10, -given.get(extinction) / 10)),
                extinction,
                MAX_GAIN);
        register(
                Impairment.class,
                "readout.range",
                "the measured x is clipped",
                given -> new Detectors.ReadoutRange(given.get(CENTRE), given.get(RANGE)),
                RANGE,
                CENTRE);
        register(
                Impairment.class,
                "readout.bits",
                "the measured x is quantised, evenly from -range to range",
                given -> new Detectors.ReadoutBits(given.get(BITS), given.get(CENTRE), given.get(RANGE)),
                BITS,
                RANGE,
                CENTRE);
    }

    private void registerRandomErrors() {
        registerRandom(
                "loops.gain-error",
                "",
                "each loop's gain is off by a share that is fixed per device",
                Impairments.GainError::new);
        registerRandom(
                "loops.delay-error",
                "slots",
                "each delay is off by an amount that is fixed per device",
                Impairments.DelayError::new);
        registerRandom(
                "neuron.noise", "1 / sqrt(model time)", "white noise drives the neuron", Impairments.ProcessNoise::new);
        registerRandom(
                "neuron.bias-drift", "", "the operating point wanders from sample to sample", Impairments.Drift::new);
        registerRandom("readout.noise", "", "fresh noise is added to each measured node", Detectors.ReadoutNoise::new);
        registerRandom("readout.jitter", "slots", "each node is read early or late", Impairments.Jitter::new);
    }

    private void registerRandom(String key, String unit, String description, DoubleFunction<Impairment> constructor) {
        Parameter<Double> sigma = Parameter.real(key.substring(key.indexOf('.') + 1), 0.01, "the standard deviation")
                .in(unit)
                .atLeast(0);
        register(Impairment.class, key, description, given -> constructor.apply(given.get(sigma)), sigma);
    }

    private static Map<String, String> table(String... lines) {
        return Stream.of(String.join(" ", lines).split(" "))
                .collect(Collectors.toUnmodifiableMap(
                        pair -> pair.substring(0, pair.indexOf('=')), pair -> pair.substring(pair.indexOf('=') + 1)));
    }
}
