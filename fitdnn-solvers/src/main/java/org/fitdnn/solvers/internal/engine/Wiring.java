package org.fitdnn.solvers.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.internal.kernels.Taps;

/**
 * A schedule's loops, sorted by where they end: for each neuron and slot, a range of <em>entries</em>. A place is k·T + n,
 * as in {@link Schedule#inputPlaces}.
 */
public final class Wiring {
    private final Schedule schedule;
    private final int[] firstEntries;
    private final int[] loops;
    private final int[] links;

    /** With {@code shutToo}, every loop has an entry in every slot, as it must if it leaks or lags. */
    public Wiring(Schedule schedule, boolean shutToo) {
        this.schedule = schedule;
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

    /** How many slots before a period's start the links look. The slot just before it gives x(0). */
    public int reach() {
        return schedule.loops().stream()
                .filter(loop -> !loop.open().isEmpty())
                .mapToInt(loop -> (int) loop.delay() - loop.open().get(0).start())
                .reduce(1, Math::max);
    }

    /** How far beyond a run's end its last slots feed. */
    public int overshoot() {
        return schedule.loops().stream()
                .filter(loop -> !loop.open().isEmpty()
                        && loop.delay() > loop.open().get(0).start())
                .mapToInt(loop -> (int) loop.delay())
                .reduce(0, Math::max);
    }

    /** The entries as taps on a tape that has so many slots for each neuron. Delays must be whole. */
    public Taps taps(int tapeSlots) {
        return new Taps(
                firstEntries,
                Arrays.stream(loops).map(loop -> shift(loop, tapeSlots)).toArray(),
                links);
    }

    private int shift(int number, int tapeSlots) {
        Loop loop = schedule.loops().get(number);
        return (loop.from() - loop.to()) * tapeSlots - (int) loop.delay();
    }

    /** The same taps, sorted by the place where they start, and leading from there to where they end. */
    public Taps reversedTaps(int tapeSlots) {
        int period = schedule.period();
        int[] sources = new int[loops.length];
        int[] firsts = new int[firstEntries.length];
        for (int place = 0; place + 1 < firsts.length; place++) {
            for (int entry = first(place); entry < first(place + 1); entry++) {
                Loop loop = schedule.loops().get(loops[entry]);
                sources[entry] = loop.from() * period + Math.floorMod(place - (int) loop.delay(), period);
                firsts[sources[entry] + 1]++;
            }
        }
        Arrays.setAll(firsts, place -> place == 0 ? 0 : firsts[place - 1] + firsts[place]);
        int[] next = firsts.clone();
        int[] shifts = new int[loops.length];
        int[] sortedLinks = new int[loops.length];
        for (int entry = 0; entry < loops.length; entry++) {
            int tap = next[sources[entry]]++;
            shifts[tap] = -shift(loops[entry], tapeSlots);
            sortedLinks[tap] = links[entry];
        }
        return new Taps(firsts, shifts, sortedLinks);
    }

    /** Cuts the period into ranges of at most so many slots with no link inside. Gives their starts, and then the period. */
    public int[] blocks(int longest) {
        int period = schedule.period();
        double[] delays = schedule.loops().stream().mapToDouble(Loop::delay).toArray();
        IntStream.Builder starts = IntStream.builder().add(0);
        for (int slot = 1, start = 0; slot < period; slot++) {
            boolean fits = slot - start < longest;
            for (int place = slot; fits && place + 1 < firstEntries.length; place += period) {
                for (int entry = first(place); entry < first(place + 1); entry++) {
                    fits &= slot - delays[loops[entry]] < start;
                }
            }
            if (!fits) {
                start = slot;
                starts.add(start);
            }
        }
        return starts.add(period).build().toArray();
    }
}
