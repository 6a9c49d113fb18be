package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.baseline.Rivals;
import org.fitdnn.baseline.Rivals.Result;
import org.fitdnn.baseline.Rivals.Row;
import org.fitdnn.cli.internal.output.Csv;
import org.fitdnn.cli.internal.output.Output;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.training.Spread;

/** The table of {@code compare}: as figures, in words, as CSV, and as a page. */
public final class RivalsPage implements FiguresPage {
    /** The figures that the table shows where any row has them, beside the score. */
    private static final List<String> SHOWN =
            List.of("symbolErrorRate", "bitErrorRate", "memoryCapacity", "validSteps");

    private static final List<String> COSTS = List.of("weights", "multiplyAdds", "loopMultiplyAdds");

    private final Rivals rivals;

    public RivalsPage(Rivals rivals) {
        this.rivals = rivals;
    }

    /** Each number of a row over the seeds. */
    private static Map<String, Spread> spreads(Row row) {
        Map<String, List<Double>> values = new LinkedHashMap<>();
        BiConsumer<String, Number> add = (key, value) ->
                values.computeIfAbsent(key, none -> new ArrayList<>()).add(value.doubleValue());
        for (Result result : row.results()) {
            result.details()
                    .forEach(
                            (key, value) -> add.accept(Character.toLowerCase(key.charAt(0)) + key.substring(1), value));
            result.forecast().ifPresent(runs -> add.accept("validSteps", runs.validSteps()));
            add.accept("weights", result.weights());
            add.accept("multiplyAdds", result.multiplyAdds());
            add.accept("loopMultiplyAdds", result.loopMultiplyAdds());
        }
        Map<String, Spread> spreads = new LinkedHashMap<>();
        values.forEach((key, each) -> spreads.put(key, Spread.of(each)));
        return spreads;
    }

    private static Map<String, Object> numbers(Row row) {
        Map<String, Object> json = Output.record(
                "name",
                row.name(),
                "score",
                row.score().mean(),
                "spread",
                row.score().deviation());
        spreads(row).forEach((key, spread) -> {
            json.put(key, COSTS.contains(key) ? (Object) Math.round(spread.mean()) : (Object) spread.mean());
            if (SHOWN.contains(key)) {
                json.put(key + "Spread", spread.deviation());
            }
        });
        return json;
    }

    @Override
    public Map<String, Object> figures() {
        List<Map<String, Object>> rows = new ArrayList<>();
        for (Row row : rivals.rows()) {
            Map<String, Object> json = numbers(row);
            json.put("scores", row.results().stream().map(Result::score).toList());
            json.put("choices", row.results().stream().map(Result::choice).toList());
            List<ForecastScore> forecasts = row.results().stream()
                    .flatMap(result -> result.forecast().stream())
                    .toList();
            Optional.of(forecasts.stream().flatMap(each -> each.runs().stream()).toList())
                    .filter(runs -> !runs.isEmpty())
                    .map(ForecastScore::new)
                    .ifPresent(all -> json.putAll(Output.record(
                            "validStepsBySeed",
                                    forecasts.stream()
                                            .map(ForecastScore::validSteps)
                                            .toList(),
                            "freeRuns", all.runs().size(),
                            "divergedRuns", all.divergedRuns(),
                            "forecastNrmse", Output.numbers(all.nrmse()))));
            rows.add(json);
        }
        return Output.record("key", rivals.key(), "rows", rows, "warnings", rivals.warnings());
    }

    /** The header, and then a line for each row. */
    private List<List<String>> cells() {
        Set<String> known = spreads(rivals.rows().get(0)).keySet();
        List<String> shown = SHOWN.stream().filter(known::contains).toList();
        List<List<String>> cells = new ArrayList<>();
        cells.add(Stream.of(
                        Stream.of("model", Output.words(rivals.key())),
                        shown.stream().map(Output::words),
                        Stream.of("weights", "multiply-adds", "in the loops"))
                .flatMap(Function.identity())
                .toList());
        for (Row row : rivals.rows()) {
            Map<String, Spread> spreads = spreads(row);
            List<String> line = new ArrayList<>(List.of(row.name(), cell(rivals.key(), row.score())));
            shown.forEach(key -> line.add(Optional.ofNullable(spreads.get(key))
                    .map(spread -> cell(key, spread))
                    .orElse("")));
            COSTS.forEach(key -> line.add(String.valueOf(numbers(row).get(key))));
            cells.add(line);
        }
        return cells;
    }

    private static String cell(String key, Spread spread) {
        return spread.deviation() > 1e-12 * Math.abs(spread.mean())
                ? Output.spread(key, spread)
                : Output.value(key, spread.mean());
    }

    private List<String> remarks() {
        Row network = rivals.rows().get(0);
        List<String> remarks = new ArrayList<>();
        remarks.add(
                rivals.winners().isEmpty()
                        ? "No rival has a better score than the network."
                        : "Better than the network: "
                                + rivals.winners().stream().map(Row::name).collect(Collectors.joining(", ")) + ".");
        if (network.results().size() > 1) {
            remarks.add(
                    "Each figure is the mean of " + network.results().size() + " runs, +- their standard deviation.");
        }
        network.results()
                .get(0)
                .forecast()
                .ifPresent(runs -> remarks.add("The free runs are " + runs.steps() + " steps long."));
        rivals.rows().stream()
                .filter(row -> !row.results().get(0).choice().isEmpty())
                .forEach(row -> remarks.add(row.name()
                        + (row.results().stream().map(Result::choice).distinct().count() > 1
                                ? ", in the first run: "
                                : ": ")
                        + row.results().get(0).choice()));
        return remarks;
    }

    @Override
    public String text() {
        List<List<String>> cells = cells();
        String format = IntStream.range(0, cells.get(0).size())
                .mapToObj(column -> "%-"
                        + cells.stream()
                                .mapToInt(line -> line.get(column).length())
                                .max()
                                .orElseThrow() + "s")
                .collect(Collectors.joining("  "));
        return cells.stream()
                        .map(line -> String.format(Locale.ROOT, format, line.toArray())
                                        .stripTrailing() + "\n")
                        .collect(Collectors.joining())
                + "\n" + String.join("\n", remarks()) + "\n";
    }

    public void writeCsv(Path file) {
        List<String> keys = List.copyOf(numbers(rivals.rows().get(0)).keySet());
        Csv.write(
                file,
                keys,
                rivals.rows().stream()
                        .map(RivalsPage::numbers)
                        .map(row -> keys.stream()
                                .map(key -> row.getOrDefault(key, ""))
                                .toList()));
    }

    @Override
    public void write(Path file) {
        Map<String, Object> data = figures();
        data.putAll(Output.record("cells", cells(), "remarks", remarks()));
        Page.write(file, data, "curve", "comparison");
    }
}
