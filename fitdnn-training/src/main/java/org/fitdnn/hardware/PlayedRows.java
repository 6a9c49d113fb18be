package org.fitdnn.hardware;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.api.data.Schema;
import org.fitdnn.internal.io.AtomicFiles;
import org.fitdnn.training.Model;

/** The rows of a {@link Playback}: a lead, the user's own, and a tail. Only the user's have targets. */
final class PlayedRows implements Dataset {
    private static final List<String> PARTS = List.of("lead", "row", "tail");

    /** The target is empty if there is none. */
    private static final class Row {
        final int part;
        final boolean startsRun;
        final double[] input;
        final double[] target;

        Row(int part, boolean startsRun, double[] input, double[] target) {
            this.part = part;
            this.startsRun = startsRun;
            this.input = input;
            this.target = target;
        }
    }

    final int lead;
    final int own;
    private final Schema schema;
    private final List<Row> rows;
    private final int[] starts;

    private PlayedRows(Model model, List<Row> rows) {
        this.rows = rows;
        lead = (int) rows.stream().filter(row -> row.part == 0).count();
        own = (int) rows.stream().filter(row -> row.part == 1).count();
        schema = rows.stream().anyMatch(row -> row.target.length > 0)
                ? model.schema()
                : model.schema().withoutTargets();
        starts = IntStream.range(0, model.takesSteps() ? rows.size() : 0)
                .filter(row -> rows.get(row).startsRun)
                .toArray();
    }

    /**
     * The lead and the tail mirror the user's rows at their two ends, sequence by sequence if there are several. So they look like
     * the rest, and join it without a jump, but do not repeat it.
     */
    static PlayedRows of(Model model, Dataset given, int leastLead, int leastTail) {
        int[] firsts =
                model.isOneSeries() ? IntStream.range(0, given.size()).toArray() : Playlist.runStarts(model, given);
        List<Row> rows = new ArrayList<>();
        int before = 0;
        for (int count = 0; count < leastLead; ) {
            count += rowsOf(given, firsts, --before).length;
        }
        for (int unit = before, tail = 0; tail < leastTail; unit++) {
            int part = unit < 0 ? 0 : unit < firsts.length ? 1 : 2;
            int[] own = rowsOf(given, firsts, unit);
            for (int row : own) {
                boolean known = part == 1 && given.schema().goal() != Goal.NONE && given.hasTarget(row);
                boolean starts = rows.isEmpty() || (!model.isOneSeries() && row == own[0]);
                rows.add(new Row(part, starts, given.input(row), known ? given.target(row) : new double[0]));
            }
            tail += part == 2 ? own.length : 0;
        }
        return new PlayedRows(model, rows);
    }

    /** The rows of a step or a sequence, whose number is mirrored into those that there are. */
    private static int[] rowsOf(Dataset given, int[] firsts, int number) {
        int folded = Math.floorMod(number, 2 * firsts.length);
        int unit = Math.min(folded, 2 * firsts.length - 1 - folded);
        return IntStream.range(firsts[unit], unit + 1 < firsts.length ? firsts[unit + 1] : given.size())
                .toArray();
    }

    void write(Path file) {
        AtomicFiles.write(file, bytes -> {
            Writer text = new BufferedWriter(new OutputStreamWriter(bytes, StandardCharsets.US_ASCII));
            text.write(
                    "part,starts" + numbered("input", schema.features()) + numbered("target", schema.outputs()) + "\n");
            for (Row row : rows) {
                text.write(PARTS.get(row.part) + (row.startsRun ? ",1," : ",0,")
                        + DoubleStream.concat(Arrays.stream(row.input), Arrays.stream(row.target))
                                .mapToObj(Double::toString)
                                .collect(Collectors.joining(","))
                        + ",".repeat(schema.outputs() - row.target.length) + "\n");
            }
            text.flush();
        });
    }

    private static String numbered(String name, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(i -> "," + name + "_" + i)
                .collect(Collectors.joining());
    }

    static PlayedRows read(Model model, Path file) {
        try (Stream<String> lines = Files.lines(file, StandardCharsets.ISO_8859_1)) {
            List<Row> rows =
                    lines.skip(1).map(line -> parse(line, model.schema())).toList();
            boolean inOrder = IntStream.range(1, rows.size()).allMatch(i -> rows.get(i - 1).part <= rows.get(i).part);
            if (!inOrder
                    || rows.stream().map(row -> row.part).distinct().count() < PARTS.size()
                    || !rows.get(0).startsRun) {
                throw new IllegalArgumentException("it lacks its lead, its rows or its tail");
            }
            return new PlayedRows(model, rows);
        } catch (IOException e) {
            throw new BadInputException("cannot read " + file + ": " + AtomicFiles.reason(e), e);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(file + " is not as export wrote it: " + e.getMessage(), e);
        }
    }

    private static Row parse(String line, Schema schema) {
        List<String> cells = List.of(line.split(",", -1));
        double[] numbers = cells.stream()
                .skip(2)
                .filter(cell -> !cell.isEmpty())
                .mapToDouble(Double::parseDouble)
                .toArray();
        int features = schema.features();
        if (!PARTS.contains(cells.get(0))
                || (numbers.length != features && numbers.length != features + schema.outputs())) {
            throw new IllegalArgumentException("a line does not fit the model");
        }
        return new Row(
                PARTS.indexOf(cells.get(0)),
                cells.get(1).equals("1"),
                Arrays.copyOf(numbers, features),
                Arrays.copyOfRange(numbers, features, numbers.length));
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public int size() {
        return rows.size();
    }

    @Override
    public double[] input(int sample) {
        return rows.get(sample).input.clone();
    }

    @Override
    public double[] target(int sample) {
        return Arrays.copyOf(rows.get(sample).target, schema.outputs());
    }

    @Override
    public boolean hasTarget(int sample) {
        return rows.get(sample).target.length > 0;
    }

    @Override
    public String name(int sample) {
        return Integer.toString(sample - lead + 1);
    }

    @Override
    public int[] sequenceStarts() {
        return starts.clone();
    }
}
