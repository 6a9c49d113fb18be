package org.fitdnn.datasets.internal.tables;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Encoding;
import org.fitdnn.api.data.Schema;
import org.fitdnn.datasets.internal.samples.Gaps;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.Noted;
import org.fitdnn.datasets.internal.samples.Samples;
import org.fitdnn.datasets.internal.samples.Sequences;
import org.fitdnn.datasets.internal.samples.Targets;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gathers the rows below a table's head, and makes a data set of them. */
final class TableBody {
    private static final Logger LOG = LoggerFactory.getLogger(TableBody.class);

    private final TableHead head;
    private final DataRequest request;
    private final Cells cells;
    private final List<String> notes;
    private final Columns columns;
    private final Block inputs;
    private final Optional<Block> targets;
    private final Optional<Clock> clock;
    private final Map<String, Integer> sequences = new LinkedHashMap<>();
    private final IntStream.Builder sequenceOfRow = IntStream.builder();

    /** The steps of a series whose target is a gap. */
    private final BitSet unscored = new BitSet();

    private long comments;
    private long lastLine;
    private int lastSequence;
    private long breaks;
    private long firstBreak;

    TableBody(TableHead head, Table.Rows samples, DataRequest request, Cells cells) {
        this.head = head;
        this.request = request;
        this.cells = cells;
        notes = new ArrayList<>(head.notes());
        columns = Columns.choose(head, samples, request, notes);
        List<Encoding.Column> known =
                request.schema().map(model -> model.encoding().columns()).orElse(List.of());
        inputs = new Block(
                head,
                columns.features(),
                false,
                c -> c < known.size() ? Set.copyOf(known.get(c).words()) : Set.of(),
                this::spelling);
        Set<String> classes = request.hasReleasedRules()
                ? ColumnText.wordsForMissing()
                : Set.copyOf(request.schema().map(Schema::outputNames).orElse(List.of()));
        targets = Optional.of(columns.targets())
                .filter(chosen -> !chosen.isEmpty())
                .map(chosen -> new Block(
                        head,
                        chosen,
                        chosen.size() == 1,
                        c -> classes,
                        request.hasReleasedRules() ? word -> word : this::spelling));
        clock = columns.time().stream()
                .mapToObj(column -> new Clock(head, column))
                .findFirst();
    }

    /** A separate accent is joined to its letter, and a space that does not break is a space. */
    private String spelling(String word) {
        return Normalizer.normalize(
                request.hasCurrentRules() ? word.replace('\u00A0', ' ') : word, Normalizer.Form.NFC);
    }

    int size() {
        return inputs.numbers().size();
    }

    void skipComment() {
        comments++;
    }

    void add(Row row) {
        head.requireWidth(row);
        inputs.add(row, cells);
        targets.ifPresent(block -> block.add(row, cells));
        int sequence = columns.sequence().isPresent() ? sequence(row) : 0;
        clock.ifPresent(time -> time.add(row, sequence, cells));
        if (size() > 1 && row.line() > lastLine + 1 && sequence == lastSequence) {
            firstBreak = breaks++ == 0 ? row.line() : firstBreak;
        }
        lastLine = row.line();
        lastSequence = sequence;
    }

    private int sequence(Row row) {
        int column = columns.sequence().orElseThrow();
        if (row.cell(column).isEmpty()) {
            throw new BadInputException("row " + row.line() + ", " + head.describe(column)
                    + " is empty, and each row must name its sequence");
        }
        int sequence = sequences.computeIfAbsent(row.cell(column), name -> sequences.size());
        sequenceOfRow.add(sequence);
        return sequence;
    }

    Dataset toDataset() {
        int size = inputs.numbers().size();
        if (size == 0) {
            throw new BadInputException("it holds no samples");
        }
        if (comments > 0) {
            notes.add("skipped among or below the rows: " + TableHead.count(comments, "line") + " of comments");
        }
        if (cells.hasDecimalComma()) {
            notes.add("the decimal mark is a comma");
        }
        if (request.hasCurrentRules()) {
            inputs.takeOverRangeForGaps();
            targets.ifPresent(Block::takeOverRangeForGaps);
        }
        InputColumns features = new InputColumns(inputs, head, columns, request, notes);
        int[] rows = keptRows(features);
        int horizon = request.options().get(DataOptions.HORIZON);
        List<String> featureNames = features.names();
        List<String> targetNames = head.namesOf(columns.targets());
        if (horizon > 0 && featureNames.isEmpty() && request.schema().isEmpty()) {
            featureNames = Sequences.inventedNames("x", features.texts().size());
            List<String> invented = featureNames;
            targetNames = columns.targets().stream()
                    .map(column -> invented.get(features.placeOf(column)))
                    .toList();
        }
        Encoding found = features.found(rows, featureNames);
        Targets labels = targets.isEmpty()
                ? new Targets.None()
                : targets(targets.get(), unscored.isEmpty() ? rows : Gaps.standIns(unscored, size), targetNames);
        Samples samples = new Samples(
                features.cells(rows, found),
                featureNames,
                null,
                labels,
                String.join(",", targetNames),
                rows.length == size
                        ? List.of()
                        : IntStream.of(rows)
                                .mapToObj(row -> Integer.toString(row + 1))
                                .toList());
        DataRequest ofCells = new DataRequest(
                Sequences.withGoal(withDeclaredGoal(), labels).options(),
                request.schema().map(TableBody::ofCells));
        Dataset table =
                features.encode(samples.asTheyAre(Optional.empty(), ofCells).train(), found);
        OptionalDouble step = timeStep();
        if (request.wantsSeries()) {
            table = sequences().over(Gaps.unscored(table, unscored), request.targetShift());
        }
        return Noted.of(table, notes, step);
    }

    private DataRequest withDeclaredGoal() {
        Declared label = columns.targets().isEmpty()
                ? Declared.NOTHING
                : head.declared(columns.targets().get(0));
        boolean decides = (label == Declared.NUMBERS || label == Declared.WORDS)
                && request.options().get(DataOptions.GOAL).equals("auto");
        return decides
                ? request.with(DataOptions.GOAL, label == Declared.WORDS ? "classification" : "regression")
                : request;
    }

    private OptionalDouble timeStep() {
        OptionalDouble step = clock.map(Clock::step).orElse(head.timing().step());
        columns.time().stream()
                .filter(column -> !notes.contains(head.describe(column) + " is left out: it is the time"))
                .forEach(column -> notes.add(head.describe(column) + " is the time"
                        + (columns.features().contains(column) ? "" : ", and is left out")));
        step.ifPresent(seconds -> notes.add("the time step is " + Clock.shown(seconds) + " s"));
        return step;
    }

    private Sequences sequences() {
        boolean newestFirst = clock.isPresent() && clock.get().follow(notes);
        // Some programs leave a blank line after every row.
        if (breaks > 0 && breaks < size() - Math.max(1, sequences.size())) {
            LOG.warn(
                    "The series has empty lines or comments inside it, first above row {}. They are not taken for steps; write NA for a missing value",
                    firstBreak);
        }
        Sequences asWritten = sequences.isEmpty()
                ? Sequences.even(1, size())
                : Sequences.of(sequenceOfRow.build().toArray(), List.copyOf(sequences.keySet()));
        return newestFirst ? asWritten.turnedRound() : asWritten;
    }

    /** A model's schema before its words are spread over several inputs. */
    private static Schema ofCells(Schema model) {
        int columns = model.encoding().columns().size();
        return columns == 0
                ? model
                : new Schema(
                        columns,
                        List.of(),
                        null,
                        model.goal(),
                        model.outputs(),
                        model.outputNames(),
                        model.labelColumn());
    }

    /** Applies {@code --missing}. A target cannot be filled in, and a step of a series cannot be skipped, only left unscored. */
    private int[] keptRows(InputColumns features) {
        boolean modelFills = request.schema().isPresent() && features.canFill();
        String rule = request.options().given(DataOptions.MISSING).orElse(modelFills ? "mean" : "refuse");
        List<ColumnText> labels = targets.stream()
                .flatMap(block -> IntStream.range(0, block.width()).mapToObj(block::text))
                .toList();
        BitSet skipped = new BitSet();
        for (ColumnText text :
                Stream.concat(features.texts().stream(), labels.stream()).toList()) {
            if (text.gaps().isEmpty()) {
                continue;
            }
            boolean fillable = !labels.contains(text) && features.canFill();
            if (rule.equals("mean") && fillable) {
                notes.add(text.place() + " has " + TableHead.count(text.gaps().cardinality(), "gap") + ", "
                        + (text.words() > 0 ? "read as none of its words" : "filled with the training part's mean"));
            } else if (request.wantsSeries() && labels.contains(text) && !rule.equals("refuse")) {
                unscored.or(text.gaps());
                notes.add(text.place() + " has " + TableHead.count(text.gaps().cardinality(), "gap")
                        + ", left unscored as targets");
            } else if (request.wantsSeries()) {
                throw new BadInputException(text.firstGap() + ", and a step of a series cannot be skipped; fill it in"
                        + (fillable || labels.contains(text) ? ", or use --missing mean" : ""));
            } else if (rule.equals("skip") || (rule.equals("mean") && labels.contains(text))) {
                skipped.or(text.gaps());
            } else {
                throw new BadInputException(
                        text.firstGap() + "; fill it in, or use --missing skip to leave out such rows"
                                + (fillable ? ", or --missing mean to fill the gaps" : ""));
            }
        }
        int size = inputs.numbers().size();
        if (skipped.cardinality() == size) {
            throw new BadInputException("every row has a gap; use --missing mean, or choose columns with --features");
        }
        if (!skipped.isEmpty()) {
            notes.add("skipped for a missing value: " + skipped.cardinality() + " of " + size + " rows");
        }
        return IntStream.range(0, size).filter(row -> !skipped.get(row)).toArray();
    }

    private Targets targets(Block block, int[] rows, List<String> names) {
        Optional<ColumnText> worded = IntStream.range(0, block.width())
                .mapToObj(block::text)
                .filter(text -> text.words() > 0)
                .findFirst();
        if (worded.isPresent()) {
            return classes(block, worded.get(), rows);
        }
        if (rows.length == block.numbers().size() && unscored.isEmpty()) {
            return new Targets.Numbers(block.numbers(), names);
        }
        return new Targets.Numbers(block.numbers().only(rows), names);
    }

    private Targets classes(Block block, ColumnText text, int[] rows) {
        if (text.runsOverLines()) {
            throw new BadInputException("a cell of " + text.place() + " runs over several lines; check its quotes");
        }
        // Among numbers, a word is a slip; only digits and letters side by side are classes.
        boolean fewWords = 2 * text.words() < rows.length;
        boolean slip = (fewWords && (text.hasFractions() || text.hasFailedNumber() || text.overflows()))
                || (text.words() == 1 && rows.length > 10);
        Declared declared = head.declared(block.column(0));
        if (block.width() > 1 || declared == Declared.NUMBERS || (slip && declared != Declared.WORDS)) {
            throw text.notANumber();
        }
        if (text.overflows()) {
            throw new BadInputException(
                    "it has more than " + Limits.MOST_CLASSES + " different labels, which is the limit; check --label");
        }
        List<String> words =
                IntStream.of(rows).mapToObj(row -> block.word(row, 0)).toList();
        if (head.names().isEmpty() && text.words() > 10 && words.lastIndexOf(words.get(0)) == 0) {
            LOG.warn(
                    "The first row is read as a sample, but no other has its label '{}'. If it is a header, name that column label",
                    words.get(0));
        }
        Targets.Classes classes = Targets.Classes.ofWords(words);
        LookAlikes.warn(classes.names(), "classes");
        return classes;
    }
}
