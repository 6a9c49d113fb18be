package org.fitdnn.training.internal.setup;

import java.util.Arrays;
import java.util.BitSet;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;

/**
 * Whether the input can reach the read-out. It travels through open loops, and on from slot to slot within a layer. What a
 * layer inherits from the last slot of the one before fades within a few slots, and does not count.
 */
final class Reach {
    private Reach() {}

    static void require(Schedule schedule) {
        int period = schedule.period();
        BitSet reached = new BitSet();
        Arrays.stream(schedule.inputPlaces()).forEach(reached::set);
        for (int before = -1; reached.cardinality() > before; ) {
            before = reached.cardinality();
            relax(schedule, reached);
            schedule.forEachOpenSpan((number, slots, link) -> {
                Loop loop = schedule.loops().get(number);
                for (int slot = slots.start(); slot < slots.end(); slot++) {
                    int source = slot - (int) loop.delay();
                    if ((source >= 0 || schedule.carry())
                            && reached.get(loop.from() * period + Math.floorMod(source, period))) {
                        reached.set(loop.to() * period + slot);
                    }
                }
            });
        }
        if (Arrays.stream(schedule.readoutPlaces()).noneMatch(reached::get)) {
            throw new BadInputException(
                    "no input can reach the read-out, since no chain of open loops joins them; choose other --delays, more --loops, or other --links");
        }
    }

    private static void relax(Schedule schedule, BitSet reached) {
        for (int first = 0; first < schedule.neurons().size() * schedule.period(); first += schedule.period()) {
            for (Span layer : schedule.layers()) {
                int from = reached.nextSetBit(first + layer.start());
                if (from >= 0 && from < first + layer.end()) {
                    reached.set(schedule.carry() && schedule.layers().size() == 1 ? first : from, first + layer.end());
                }
            }
        }
    }
}
