package org.fitdnn.cli.internal.commands;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Goal;
import org.fitdnn.cli.internal.report.BuildPage;
import org.fitdnn.cli.internal.report.VoltsPage;
import org.fitdnn.hardware.ExpectedScore;
import org.fitdnn.hardware.Playback;
import org.fitdnn.internal.io.Draft;
import org.fitdnn.training.FittedRows;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.TestPart;

/** {@code export --format volts}: the files, the expected score and the page. */
final class VoltExport {
    private static final double MOST_SAMPLES = 2e8;

    private final Export action;
    private final Optional<Instrument> instrument;
    private final Fitdnn fitdnn;
    private final Playback playback;
    private final Model model;
    private final int samples;
    private final List<String> warnings = new ArrayList<>();

    VoltExport(Export action, Playback playback, int block, Optional<Instrument> instrument) {
        this.action = action;
        this.playback = playback;
        this.instrument = instrument;
        fitdnn = action.fitdnn();
        model = playback.model();
        Instrument.Lengths lengths =
                instrument.map(own -> own.lengths).orElse(new Instrument.Lengths(1, 1, MOST_SAMPLES));
        long unit = block
                / BigInteger.valueOf(block)
                        .gcd(BigInteger.valueOf(lengths.multiple()))
                        .longValue()
                * lengths.multiple();
        long room = (long) Math.min(MOST_SAMPLES, lengths.most()) / unit * unit;
        long needed = playback.slots() * (long) playback.lab().samplesPerSlot();
        if (room < lengths.least()) {
            throw new BadInputException("no waveform of a possible length is a multiple of --block " + block);
        }
        if (needed > room) {
            throw new BadInputException(String.format(
                    Locale.ROOT,
                    "each channel has %d samples, and %s holds %d. So only the first %d rows fit",
                    needed,
                    instrument.map(own -> "the " + own.title).orElse("a file"),
                    room,
                    playback.rowsWithin(fitdnn, room)));
        }
        samples = (int) ((Math.max(needed, lengths.least()) + unit - 1) / unit * unit);
    }

    int to(Path out, boolean overwrite, int devices) {
        VoltFiles files = new VoltFiles(playback, samples, instrument);
        List<String> names = files.names().toList();
        List<Path> outdated = Stream.concat(BenchFiles.outdatedIn(out, names).stream(), files.outdatedIn(out))
                .toList();
        new Destinations(action)
                .requireFree(
                        Stream.concat(names.stream().map(out::resolve), outdated.stream())
                                .toList(),
                        overwrite);
        if (!playback.settles()) {
            warn(
                    "the device has a mode that is slower than the lead. Play the files a few times over before you record");
        }
        files.warnings().forEach(this::warn);
        Map<String, Object> json = files.description();
        String score = devices == 0 ? "" : addExpected(json, devices);
        Draft.write(out, outdated, draft -> {
            playback.save(fitdnn, draft);
            files.write(draft, json);
            VoltsPage.write(draft.resolve(BenchFiles.PAGE), json, playback, warnings);
        });
        return action.print(
                json,
                String.format(
                        Locale.ROOT,
                        "channels: %s (%s, each with %d samples at %.4g per second)%nrows: %d, after a lead of %d%n%spage: %s%n%s",
                        out,
                        String.join(", ", playback.names()),
                        samples,
                        playback.lab().sampleRate(),
                        playback.rows().size(),
                        playback.leadRows(),
                        files.settings(),
                        out.resolve(BenchFiles.PAGE),
                        score));
    }

    private void warn(String warning) {
        warnings.add(warning);
        action.err().println("warning: " + warning);
    }

    /** On the data that is named, or else on the very rows if they can be scored, or else on the model's test data. */
    private String addExpected(Map<String, Object> json, int devices) {
        Settings source = action.given().only(List.of(Options.TASK, DataOptions.DATA));
        Dataset rows = playback.rows();
        boolean own = source.asMap().isEmpty()
                && rows.schema().goal() != Goal.NONE
                && (!model.isOneSeries() || rows.size() > 2 * model.stepping().washout());
        Optional<TestPart> test = own ? Optional.of(fitdnn.testPart(model, rows)) : action.testPart(model);
        if (test.isEmpty()) {
            return "";
        }
        ExpectedScore expected = ExpectedScore.inLab(
                fitdnn,
                playback,
                own ? playback : Playback.of(fitdnn, model, test.get().samples()),
                action.given(),
                devices);
        Map<String, Object> figures = BuildPage.figures(expected);
        figures.put("of", own ? "the exported rows" : "the test data");
        FittedRows.warning("test", test.get().fittedShare()).ifPresent(warning -> {
            warnings.add(warning);
            json.put(FittedRows.key("test"), test.get().fittedShare());
        });
        json.put("expected", figures);
        return Export.lines(expected);
    }
}
