package org.fitdnn.neurons;

import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.neurons.internal.device.DeviceModule;
import org.fitdnn.neurons.internal.hardware.HardwareModule;

/** Registers the built-in neurons and hardware. All default values are illustrative. */
public final class NeuronsModule extends FitdnnModule {
    private static final Parameter<Double> PHI =
            Parameter.real("phi", -Math.PI / 4, "the operating point").in("rad");

    @Override
    protected void configure() {
        Parameter<String> formula = Parameter.text("formula", "sin(a)", "arithmetic in a");
        register(Neuron.class, "sin", "f = sin(a), the paper's neuron", arguments -> Nonlinearities.sin());
        register(Neuron.class, "tanh", "f = tanh(a)", arguments -> Nonlinearities.tanh());
        register(Neuron.class, "relu", "f = max(0, a)", arguments -> Nonlinearities.relu());
        register(
                Neuron.class,
                "expr",
                "f from a formula, as in expr:0.9*sin(a+0.2)^2",
                arguments -> Nonlinearities.formula(arguments.get(formula)),
                formula);
        register(Neuron.class, "measured", MeasuredFactory.class);
        registerFirstOrderDevices();
        registerOscillatorAndAmplifier();
        registerLaser();
        install(new DeviceModule());
        install(new HardwareModule());
    }

    private void registerFirstOrderDevices() {
        Parameter<Double> beta = Parameter.real("beta", 1, "the gain");
        Parameter<Double> extinction = Parameter.real("extinction-db", 25, "the power extinction ratio")
                .in("dB")
                .between(0, 300);
        register(
                Neuron.class,
                "mach-zehnder",
                "an intensity modulator: f = beta (1 + m cos(2a + 2 phi)) / 2",
                given -> Nonlinearities.machZehnder(given.get(beta), given.get(PHI), given.get(extinction)),
                beta,
                PHI,
                extinction);

        Parameter<Double> eta = Parameter.real("eta", 1.5, "the gain");
        Parameter<Double> p = Parameter.real("p", 2, "the exponent").positive();
        register(
                Neuron.class,
                "mackey-glass",
                "f = eta a / (1 + |a|^p)",
                given -> Nonlinearities.mackeyGlass(given.get(eta), given.get(p)),
                eta,
                p);

        Parameter<Double> q0 = Parameter.real("q0", 0.7, "the share of weak light that saturable absorption takes")
                .between(0, 1);
        Parameter<Double> qNs =
                Parameter.real("q-ns", 0.05, "the share that is always lost").between(0, 1);
        Parameter<Double> pSat = Parameter.real("p-sat", 0.5, "the saturation power")
                .in("units of a")
                .positive();
        Parameter<Double> offset =
                Parameter.real("offset", 0.5, "the incident power at a = 0").in("units of a");
        register(
                Neuron.class,
                "saturable-absorber",
                "f = P (1 - q-ns - q0 / (1 + P / p-sat)), P = max(0, a + offset)",
                given -> Nonlinearities.saturableAbsorber(
                        given.get(q0), given.get(qNs), given.get(pSat), given.get(offset)),
                q0,
                qNs,
                pSat,
                offset);
    }

    private void registerOscillatorAndAmplifier() {
        Parameter<Double> beta = Parameter.real("beta", 1, "the gain");
        Parameter<Double> response =
                Parameter.real("t-r", 1, "the low-pass time").in("model time").positive();
        Parameter<Double> highPass = Parameter.real("t-h", 100, "the high-pass time")
                .in("model time")
                .positive();
        register(
                Neuron.class,
                "bandpass-oeo",
                "an optoelectronic oscillator with a band-pass",
                given -> new BandpassOscillator(
                                given.get(response), given.get(highPass), given.get(beta), given.get(PHI))
                        .neuron(),
                beta,
                PHI,
                response,
                highPass);

        Parameter<Double> lifetime = Parameter.real("tau-c", 1, "the carrier lifetime")
                .in("model time")
                .positive();
        Parameter<Double> gain = Parameter.real("g0l", 3.04, "the small-signal gain, as an exponent")
                .between(0, 20);
        Parameter<Double> power = Parameter.real("power", 0.05, "the input power at a = 0")
                .in("P_sat")
                .positive();
        register(
                Neuron.class,
                "soa",
                "a semiconductor optical amplifier with gain saturation",
                given -> new OpticalAmplifier(given.get(lifetime), given.get(gain), given.get(power)).neuron(),
                lifetime,
                gain,
                power);
    }

    private void registerLaser() {
        Parameter<Double> bias =
                Parameter.real("bias", 20, "the current at a = 0").in("mA").positive();
        Parameter<Double> swing = Parameter.real("swing", 5, "the most that a changes the current")
                .in("mA")
                .positive();
        Parameter<Double> unit = Parameter.real("time-unit", 1e-10, "one unit of model time")
                .in("s")
                .positive();
        Parameter<Double> photon =
                Parameter.real("tau-p", 2e-12, "the photon lifetime").in("s").positive();
        Parameter<Double> carrier =
                Parameter.real("tau-s", 2e-9, "the carrier lifetime").in("s").positive();
        Parameter<Double> gain =
                Parameter.real("g", 1.2e4, "the differential gain").in("1/s").positive();
        Parameter<Double> n0 =
                Parameter.real("n0", 1.5e8, "the carriers at transparency").atLeast(0);
        Parameter<Double> epsilon = Parameter.real("epsilon", 5e-7, "the gain compression per photon")
                .atLeast(0);
        Parameter<Double> spontaneous = Parameter.real(
                        "spontaneous", 1e-4, "the share of spontaneous emission that enters the mode")
                .between(1e-12, 0.1);
        register(
                Neuron.class,
                "laser",
                "a current-modulated diode laser; stiff",
                given -> new Laser(
                                given.get(unit),
                                given.get(photon),
                                given.get(carrier),
                                given.get(gain),
                                given.get(n0),
                                given.get(epsilon),
                                given.get(spontaneous),
                                given.get(bias) / 1000,
                                given.get(swing) / 1000)
                        .neuron(),
                bias,
                swing,
                unit,
                photon,
                carrier,
                gain,
                n0,
                epsilon,
                spontaneous);
    }
}
