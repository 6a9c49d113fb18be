package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.fitdnn.analysis.Capacity;
import org.fitdnn.analysis.Characterisation;
import org.fitdnn.cli.internal.output.Output;

/** What {@code characterise} has found: as figures, in words, and as a page. */
public final class CharacterisationPage implements FiguresPage {
    private final String title;
    private final Map<String, Object> figures = new LinkedHashMap<>();
    private final List<String> summary = new ArrayList<>();

    private CharacterisationPage(String title) {
        this.title = title;
    }

    public static CharacterisationPage of(String title, Capacity capacity) {
        CharacterisationPage page = new CharacterisationPage(title);
        page.add(capacity);
        return page;
    }

    public static CharacterisationPage of(String title, Characterisation found) {
        CharacterisationPage page = new CharacterisationPage(title);
        found.capacity().ifPresent(page::add);
        double exponent = found.lyapunovExponent();
        page.figures.putAll(Output.record(
                "lyapunovExponent",
                exponent,
                "key",
                found.key(),
                "scans",
                found.scans(),
                "warnings",
                found.warnings()));
        page.summary.add(String.format(
                Locale.ROOT,
                "Lyapunov exponent: %.3g for each step, so a disturbance %s by a factor of e in %.3g steps",
                exponent,
                exponent < 0 ? "fades" : "grows",
                1 / Math.abs(exponent)));
        return page;
    }

    private void add(Capacity capacity) {
        figures.putAll(Output.record(
                "capacity", capacity.total(),
                "capacityByDegree", capacity.byDegree(),
                "memoryCapacity", capacity.memory(),
                "capacityByLag", capacity.byLag(),
                "capacityByDegreeAndLag", capacity.byDegreeAndLag(),
                "independentNodes", capacity.independentNodes(),
                "steps", capacity.steps(),
                "threshold", capacity.threshold()));
        summary.add(String.format(
                Locale.ROOT, "capacity: %.2f, of at most %d", capacity.total(), capacity.independentNodes()));
        summary.add("by degree, from 1: "
                + capacity.byDegree().stream()
                        .map(value -> String.format(Locale.ROOT, "%.2f", value))
                        .collect(Collectors.joining("  ")));
        summary.add(String.format(
                Locale.ROOT, "memory capacity: %.2f (degree 1, without the present input)", capacity.memory()));
    }

    @Override
    public Map<String, Object> figures() {
        return new LinkedHashMap<>(figures);
    }

    @Override
    public String text() {
        return String.join("\n", summary) + "\n";
    }

    @Override
    public void write(Path file) {
        Map<String, Object> data = figures();
        data.putAll(Output.record("title", title, "summary", summary));
        Page.write(file, data, "curve", "characterisation");
    }
}
