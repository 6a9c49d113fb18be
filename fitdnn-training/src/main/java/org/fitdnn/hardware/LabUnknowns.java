package org.fitdnn.hardware;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.hardware.Lab.Figure;
import org.fitdnn.internal.math.LeastSquares;

/**
 * The numbers of a lab that a recording can mend: those with an error or drift that act on the output. A recording shows only
 * the whole delay of a loop, so that is one unknown, which its length and its latency share in the ratio of their variances.
 */
final class LabUnknowns {
    private static final List<String> PARTS_OF_A_DELAY = List.of("metres", "index", "seconds", "latency");

    /**
     * One of them.
     *
     * @param key that of the lab's figure, or {@code loops.N.delay}
     * @param stated what the lab says of it
     * @param unknown the same for the fit
     * @param shares for each figure that it moves, by how much for each unit of its own
     */
    record Entry(String key, Figure stated, SignalFit.Unknown unknown, Map<String, Double> shares) {
        boolean isDelay() {
            return key.matches("loops\\.\\d+\\.delay");
        }
    }

    final List<Entry> entries = new ArrayList<>();
    private final Lab lab;

    LabUnknowns(Lab lab) {
        this.lab = lab;
        for (int loop = 0; loop < lab.loops().size(); loop++) {
            addDelay(loop);
            addIfUncertain("loops." + (loop + 1) + ".gain", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
            addIfUncertain("loops." + (loop + 1) + ".extinction-db", 0, Double.POSITIVE_INFINITY);
        }
        addIfUncertain("generator.bandwidth", 0, Double.POSITIVE_INFINITY);
        // A late edge hardly shows in the nodes, so without bounds the skew would soak up other faults.
        lab.figure("generator.skew")
                .ifPresent(skew -> addIfUncertain(
                        "generator.skew",
                        Math.max(-0.9 * lab.slotSeconds(), skew.value() - 6 * skew.error()),
                        Math.min(0.9 * lab.slotSeconds(), skew.value() + 6 * skew.error())));
        lab.device()
                .parameters()
                .forEach(each -> addIfUncertain("parameters." + each.quantity().name(), each.min(), each.max()));
    }

    private void addIfUncertain(String key, double least, double most) {
        Figure stated = lab.uncertain().get(key);
        if (stated != null) {
            double leash = Math.hypot(stated.error(), stated.drift());
            double size = key.equals("generator.skew") ? lab.slotSeconds() : Math.max(Math.abs(stated.value()), leash);
            entries.add(new Entry(
                    key,
                    stated,
                    new SignalFit.Unknown(
                            new LeastSquares.Prior(stated.value(), leash, least, most),
                            Math.max(2e-3 * size, Math.min(leash, 5e-3 * size))),
                    Map.of(key, 1.0)));
        }
    }

    private void addDelay(int loop) {
        String table = "loops." + (loop + 1) + ".";
        Figure delay = lab.loops().get(loop).seconds();
        Map<String, Double> shares = new HashMap<>();
        lab.uncertain().forEach((key, part) -> {
            if (PARTS_OF_A_DELAY.stream().anyMatch(name -> key.equals(table + name))) {
                Lab longer = lab.with(Map.of(key, new Figure(part.value() + part.error(), 0)));
                double seconds = longer.loops().get(loop).seconds().value() - delay.value();
                shares.put(key, part.error() * seconds / (delay.error() * delay.error()));
            }
        });
        if (!shares.isEmpty()) {
            entries.add(new Entry(
                    table + "delay",
                    delay,
                    new SignalFit.Unknown(
                            new LeastSquares.Prior(
                                    delay.value(), delay.error(), lab.slotSeconds(), Double.POSITIVE_INFINITY),
                            0.01 * lab.slotSeconds()),
                    shares));
        }
    }

    /** Their values in another lab of the same kind. */
    double[] valuesIn(Lab other) {
        return entries.stream()
                .mapToDouble(entry -> entry.isDelay()
                        ? other.loops().get(loopOf(entry.key)).seconds().value()
                        : other.figure(entry.key).orElse(entry.stated).value())
                .toArray();
    }

    /** The loop, from 0, of a key such as {@code loops.2.gain}. */
    static int loopOf(String key) {
        return Integer.parseInt(key.split("\\.", -1)[1]) - 1;
    }

    /** The lab with these values. Where errors are given, they replace the stated ones. */
    Lab labWith(double[] values, double... errors) {
        Map<String, Figure> changes = new HashMap<>();
        for (int i = 0; i < entries.size(); i++) {
            Entry entry = entries.get(i);
            for (Map.Entry<String, Double> share : entry.shares.entrySet()) {
                Figure part = lab.figure(share.getKey()).orElseThrow();
                double error = errors.length == 0
                        ? part.error()
                        : entry.isDelay() ? errors[i] * part.error() / entry.stated.error() : errors[i];
                changes.put(
                        share.getKey(),
                        new Figure(
                                part.value() + share.getValue() * (values[i] - entry.stated.value()),
                                error,
                                part.drift()));
            }
        }
        return lab.with(changes);
    }
}
