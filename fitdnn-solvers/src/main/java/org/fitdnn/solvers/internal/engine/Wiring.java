package org.fitdnn.solvers.internal.engine;

import java.util.List;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;

/**
 * A schedule's loops, sorted by where they end: for each neuron and slot, a range of <em>entries</em>. A place is k·T + n,
 * as in {@link Schedule#inputPlaces}.
 */
public final class Wiring {
    private final int[] firstEntries;
    private final int[] loops;
    private final int[] links;

    /** With {@code shutToo}, every loop has an entry in every slot, as it must if it leaks or lags. */
    public Wiring(Schedule schedule, boolean shutToo) {
        int period = schedule.period();
        firstEntries = new int[schedule.neurons().size() * period + 1];
        Schedule visited = shutToo ? opened(schedule) : schedule;
        visited.forEachOpenSpan((loop, slots, link) -> {
            int first = schedule.loops().get(loop).to() * period;
            for (int slot = slots.start(); slot < slots.end(); slot++) {
                firstEntries[first + slot + 1]++;
            }
        });
        for (int place = 1; place < firstEntries.length; place++) {
            firstEntries[place] += firstEntries[place - 1];
        }
        loops = new int[visited.links()];
        links = new int[visited.links()];
        int[] next = firstEntries.clone();
        visited.forEachOpenSpan((loop, slots, link) -> {
            int first = schedule.loops().get(loop).to() * period;
            for (int slot = slots.start(); slot < slots.end(); slot++) {
                int entry = next[first + slot]++;
                loops[entry] = loop;
                links[entry] = shutToo ? schedule.link(loop, slot) : link + slot - slots.start();
            }
        });
    }

    private static Schedule opened(Schedule schedule) {
        List<Span> always = List.of(new Span(0, schedule.period()));
        return schedule.toBuilder()
                .loops(schedule.loops().stream()
                        .map(loop -> new Loop(loop.from(), loop.to(), loop.delay(), always))
                        .toList())
                .build();
    }

    /** The first entry of a place. Its entries end where those of the next begin. */
    public int first(int place) {
        return firstEntries[place];
    }

    public int loop(int entry) {
        return loops[entry];
    }

    /** The number of the entry's link, or −1 if the loop is shut there. */
    public int link(int entry) {
        return links[entry];
    }
}
