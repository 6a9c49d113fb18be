package org.fitdnn.neurons.internal.device;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.Stream;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.api.neuron.DeviceEquations.Coefficient;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.ResponseTime;

/** Holds a lab's numbers against each other. One that is far out of proportion was most likely typed in another unit. */
final class LabUnits {
    private static final double LONGEST_LOOP = 2e7;

    private final LabFile lab;
    private final Map<String, Entry> places;
    private final double slot;
    private final List<String> warnings = new ArrayList<>();

    /** The places say where each key stands in the file. */
    LabUnits(LabFile lab, Map<String, Entry> places) {
        this.lab = lab;
        this.places = places;
        slot = lab.slotSeconds();
    }

    /** What cannot be simulated at all is refused. */
    List<String> warnings() {
        checkGenerator();
        checkScope();
        for (int number = 0; number < lab.modulators().size(); number++) {
            checkLoop(
                    "loops." + (number + 1) + ".",
                    lab.loops().get(number),
                    lab.modulators().get(number).control());
        }
        return warnings;
    }

    private void checkGenerator() {
        GeneralNeuron device = lab.device()
                .with(lab.device().parameters().stream()
                        .mapToDouble(Coefficient::value)
                        .toArray());
        ResponseTime.of(device).ifPresent(response -> {
            String what = "it makes a slot of " + seconds(slot) + ", and the device responds in " + seconds(response)
                    + ". It must be in samples per second";
            if (slot > 1e5 * response) {
                throw place("generator.sample-rate").mistake(what);
            }
            warnIf("generator.sample-rate", rate -> slot > 300 * response || slot < response / 1000, what);
        });
        warnIf(
                "generator.bandwidth",
                hertz -> hertz * slot < 0.02 || hertz > 1000 * lab.sampleRate(),
                "it is out of proportion to slots of " + seconds(slot) + ". It must be in hertz");
        if (lab.figure("generator.skew")
                .filter(skew -> Math.abs(skew.value()) > slot / 2 || skew.error() > slot / 2)
                .isPresent()) {
            throw place("generator.skew")
                    .mistake("it is in seconds, and it and its error must be below half a slot, " + seconds(slot / 2)
                            + ". Take out more than that with a cable, or at the generator");
        }
    }

    private void checkScope() {
        Optional<Double> low = lab.figure("scope.range.1").map(Figure::value);
        Optional<Double> high = lab.figure("scope.range.2").map(Figure::value);
        if (low.isPresent() && high.isPresent()) {
            warnIf(
                    "scope.noise",
                    noise -> noise > (high.get() - low.get()) / 5,
                    "it fills the screen. Both must be in the unit of the device's output");
        }
        warnIf("scope.jitter", jitter -> jitter > slot / 2, "it exceeds half a slot. It must be in seconds");
    }

    private void checkLoop(String table, Lab.Loop loop, ControlCurve control) {
        double slots = loop.seconds().value() / slot;
        String length = table + (places.containsKey(table + "metres") ? "metres" : "seconds");
        boolean latencyRules = lab.figure(table + "latency")
                .filter(latency ->
                        Math.abs(latency.value()) > Math.abs(loop.seconds().value()) / 2)
                .isPresent();
        String culprit = latencyRules ? table + "latency" : length;
        String what = String.format(
                Locale.ROOT,
                "it makes the loop %s long, or %.4g slots",
                seconds(loop.seconds().value()),
                slots);
        if (slots < 1 || slots > LONGEST_LOOP) {
            throw place(culprit).mistake(what + ". A loop takes from 1 to 20 million slots; check the unit");
        }
        warnIf(culprit, value -> slots > 1e5, what + ". Check the unit");
        if (loop.seconds().error() > loop.seconds().value() / 4) {
            String vaguest = Stream.of(table + "latency", table + "index")
                    .filter(key -> lab.figure(key)
                            .filter(figure -> figure.error() > Math.abs(figure.value()) / 4)
                            .isPresent())
                    .findFirst()
                    .orElse(length);
            throw place(vaguest)
                    .mistake("it leaves the loop's " + seconds(loop.seconds().value()) + " uncertain by "
                            + seconds(loop.seconds().error()) + ". An error has the unit of its value");
        }
        warnIf(table + "index", index -> index < 1 || index > 5, "a group index is about 1.47 in fibre, and 1 in air");
        warnIf(
                table + "extinction-db",
                db -> db < 3 || db > 100,
                "it looks like a ratio, but it is in decibels of power");
        if (loop.gain().error() > Math.abs(loop.gain().value())) {
            warnings.add(place(table + "gain").remark("its error exceeds it. An error has the unit of its value"));
        }
        if (control.swing() > 500) {
            warnings.add(
                    place(table + "control").remark("it takes over 500 V to open the modulator. It must be in volts"));
        }
    }

    private void warnIf(String key, DoublePredicate odd, String what) {
        lab.figure(key)
                .filter(figure -> odd.test(figure.value()))
                .ifPresent(figure ->
                        warnings.add(place(key).remark(LabFile.plain(figure.value()) + " is unlikely: " + what)));
    }

    private Entry place(String key) {
        return Objects.requireNonNull(places.get(key));
    }

    private static String seconds(double seconds) {
        return String.format(Locale.ROOT, "%.3g s", seconds);
    }
}
