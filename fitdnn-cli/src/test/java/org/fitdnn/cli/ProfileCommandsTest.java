package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What export, calibrate and evaluate say of a profile that is no lab. */
class ProfileCommandsTest {
    private static final String SMALL = "train --task narma10 --samples 300 --nodes 8 --epochs 0 --washout 4";

    @TempDir
    static Path shared;

    private static Path steps;
    private static Path series;

    @TempDir
    Path temp;

    @BeforeAll
    static void train() throws IOException {
        steps = Files.write(
                shared.resolve("steps.csv"),
                new Random(3).doubles(60, 0, 0.5).mapToObj(Double::toString).toList());
        series = shared.resolve("series");
        Cli.ok(SMALL, "--delays 9,5,21 --ridge 1e-4 --out", series);
    }

    private JsonNode export(Path model, Path inputs, String options) {
        return Cli.json("export", model, "--format awg --input", inputs, "--out", temp.resolve("awg"), options);
    }

    @Test
    void electronicLoopsNeedNoFibreAndTheirDecibelsAreThoseOfAVoltage() {
        JsonNode bench = export(series, steps, "--devices 0 --hardware electronic");
        assertThat(bench.at("/budget/fibreMetres").asDouble()).isZero();
        assertThat(bench.at("/budget/amplifierGainDb").asDouble()).isCloseTo(20 * Math.log10(2), within(1e-9));
        assertThat(bench.get("warnings")).isEmpty();
    }

    @Test
    void loopsThatCarryTheOutputLessAnOffsetGetAWarning() {
        String train = SMALL + " --delays 9 --neuron device:../devices/detector.toml";
        Cli.ok(train + ",output-offset=0.05 --out", temp.resolve("offset"));
        Cli.ok(train + ",output-offset=0 --out", temp.resolve("whole"));
        assertThat(export(temp.resolve("offset"), steps, "--devices 0")
                        .get("warnings")
                        .toString())
                .contains("less its offset of 0.05 V", "--lab");
        assertThat(export(temp.resolve("whole"), steps, "--devices 0 --overwrite")
                        .get("warnings"))
                .isEmpty();
    }

    @Test
    void aCalibratedProfileIsTheBaselineOfTheCostsAndRefusesOtherDelays() throws IOException {
        Path trace = temp.resolve("trace.csv");
        Path profile = temp.resolve("found.toml");
        Cli.ok(
                "simulate",
                series,
                "--input",
                steps,
                "--trace-points 4 --set hardware.loops.gain-factors=1,0.7,1 --trace",
                trace);
        Cli.ok("calibrate", series, "--input", steps, "--trace", trace, "--out", profile);
        JsonNode scored = Cli.json("evaluate", series, "--hardware", profile);
        assertThat(scored.get("ideal").asDouble())
                .isCloseTo(scored.get("testMse").asDouble(), withinPercentage(1e-3));
        assertThat(Cli.run(
                                "train --task narma10 --nodes 8 --delays 5,9,22 --hardware",
                                profile,
                                "--out",
                                temp.resolve("other"))
                        .err())
                .contains("measured for the delays [5, 9, 21], but the network has [5, 9, 22]");
    }
}
