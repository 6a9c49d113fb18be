package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens the pages in headless Chromium, with a script appended that works the controls and reports what it saw. */
@Tag("tools")
@Timeout(200)
class PagesTest {
    private static final String PROBE = """
            <script>
            const seen = { requests: performance.getEntriesByType("resource").length, bold: document.querySelectorAll("b").length,
              overflow: document.documentElement.scrollWidth > innerWidth, text: document.querySelector("main").textContent, changed: [],
              charts: [...document.querySelectorAll("[data-name]")].filter(box => box.querySelector("svg path")).map(box => box.dataset.name) };
            // The page's own observer would resize the charts only after this script.
            for (const each of [...document.querySelectorAll("[data-name] > div")].map(echarts.getInstanceByDom)) {
              each.resize();
              each.getZr().flush();
            }
            const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            seen.unreadable = [...document.querySelectorAll(".chart svg")].flatMap(svg => {
              const frame = svg.getBoundingClientRect();
              const labels = [...svg.querySelectorAll("text")].map(label => ({
                text: label.textContent, box: label.getBoundingClientRect(), upright: label.getCTM().b < -0.99 }));
              const cut = ({ box }) => box.left < frame.left || box.right > frame.right;
              const covers = label => label.upright && labels.some(other => other !== label && meet(label.box, other.box));
              return labels.filter(label => cut(label) || covers(label)).map(label => label.text);
            });
            const instance = name => echarts.getInstanceByDom(document.querySelector(`[data-name=${name}]`).firstChild);
            const drawn = name => { instance(name).getZr().flush(); return instance(name).getDom().innerHTML.replace(/zr\\d+-\\w+/g, ""); };
            for (const [id, name] of [["input", "signals"], ["loop", "signals"], ["stage", "signals"], ["layer", "weights"]]) {
              const control = document.getElementById(id);
              if (!control) continue;
              const before = drawn(name);
              if (id === "stage") control.value = 0; else control.selectedIndex = (control.selectedIndex + 1) % control.length;
              control.dispatchEvent(new Event(id === "stage" ? "input" : "change"));
              if (drawn(name) !== before) seen.changed.push(id);
            }
            if (document.getElementById("stage")) {
              const before = drawn("signals");
              instance("signals").dispatchAction({ type: "dataZoom", start: 40, end: 60 });
              if (drawn("signals") !== before) seen.changed.push("zoom");
            }
            seen.lossLabels = [...document.querySelectorAll("[data-name=loss] text")].map(label => label.textContent);
            seen.aspect = document.querySelector("[data-name=weights] image")?.getAttribute("preserveAspectRatio");
            HTMLAnchorElement.prototype.click = function () { seen.saved = this.download; };
            const Original = Blob;
            Blob = function (parts, type) { seen.svg = new DOMParser().parseFromString(parts[0], type.type).documentElement.tagName; return new Original(parts, type); };
            document.querySelector(".chart button").click();
            document.title = "SEEN" + btoa(unescape(encodeURIComponent(JSON.stringify(seen))));
            </script>""";

    @TempDir
    Path temp;

    private JsonNode open(Path page, int width) throws Exception {
        Path probed = Files.writeString(temp.resolve("probed.html"), Files.readString(page) + PROBE);
        List<String> command = new ArrayList<>(List.of(
                "chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--enable-logging=stderr",
                "--user-data-dir=" + temp.resolve("profile"),
                "--window-size=" + width + ",900",
                "--dump-dom",
                probed.toUri().toString()));
        if (System.getProperty("user.name").equals("root")) {
            command.add(1, "--no-sandbox");
        }
        Process browser = new ProcessBuilder(command)
                .redirectError(temp.resolve("log").toFile())
                .start();
        Matcher title = Pattern.compile("<title>SEEN([^<]*)")
                .matcher(new String(browser.getInputStream().readAllBytes(), StandardCharsets.UTF_8));
        browser.waitFor();
        // A request that the page's policy blocks also shows in the console.
        assertThat(Files.readAllLines(temp.resolve("log"))).noneMatch(line -> line.contains("CONSOLE"));
        assertThat(title.find()).isTrue();
        JsonNode seen = Cli.parse(new String(Base64.getDecoder().decode(title.group(1)), StandardCharsets.UTF_8));
        assertThat(List.of(seen.get("requests").asInt(), seen.get("bold").asInt()))
                .containsOnly(0);
        assertThat(seen.get("overflow").asBoolean()).isFalse();
        assertThat(texts(seen.get("unreadable"))).isEmpty();
        assertThat(seen.get("svg").asText()).isEqualTo("svg");
        assertThat(seen.get("saved").asText()).endsWith(".svg");
        return seen;
    }

    private static Stream<String> texts(JsonNode list) {
        return java.util.stream.StreamSupport.stream(list.spliterator(), false).map(JsonNode::asText);
    }

    @ParameterizedTest
    @ValueSource(ints = {1280, 500})
    void aRunsPageWorksAndShowsNamesAsText(int width) throws Exception {
        Cli.ok(
                "train --nodes 8 --layers 3 --epochs 4 --hardware optoelectronic --data",
                Cli.table(temp.resolve("<b>.csv")),
                "--out",
                temp.resolve("run"));
        JsonNode seen = open(temp.resolve("run/report.html"), width);
        assertThat(texts(seen.get("charts")))
                .containsExactly("loss", "scores", "confusion", "budget", "signals", "weights", "curve");
        assertThat(texts(seen.get("changed"))).containsExactly("input", "loop", "stage", "layer", "zoom");
        assertThat(seen.path("aspect").asText()).isEqualTo("none");
        assertThat(seen.get("text").asText()).contains("</script><b>", "=1+1", "<b>.csv");
    }

    @ParameterizedTest
    @CsvSource({"--samples 200, highest loss", "--task sine2 --polish 0 --layers 1, output"})
    void imagesAndFitsAreShown(String options, String words) throws Exception {
        Cli.ok("train --epochs 1", options, "--out", temp.resolve("run"));
        assertThat(open(temp.resolve("run/report.html"), 1280).get("text").asText())
                .contains(words);
    }

    @Test
    void aSeriesPageDrawsThePredictionItsErrorAndTheLoops() throws Exception {
        Cli.ok("train --task narma10:train=400,test=200 --nodes 8 --epochs 1 --out", temp.resolve("run"));
        JsonNode seen = open(temp.resolve("run/report.html"), 1280);
        assertThat(texts(seen.get("charts")))
                .containsExactly("loss", "scores", "prediction", "error", "loops", "signals", "curve");
        assertThat(seen.get("text").asText())
                .contains("a linear model of the last 30 steps", "loops shut", "16 digitally", "32 in the loops");
    }

    @Test
    void aForecastsPageDrawsAFreeRunAndItsErrorsInDecades() throws Exception {
        Cli.ok("train --task lorenz:train=600,test=200 --nodes 12 --polish 8 --out", temp.resolve("run"));
        JsonNode seen = open(temp.resolve("run/report.html"), 500);
        assertThat(texts(seen.get("charts"))).contains("free-run-1", "free-run-3", "free-run-error");
        assertThat(texts(seen.get("lossLabels"))).contains("step", "held-out loss", "1e-4");
        assertThat(seen.get("text").asText()).contains("Each output", "repeating the last value");
    }

    @Test
    void theBuildPageHasTheFibresTheAmplifierTheChannelsAndTheScore() throws Exception {
        Cli.ok(
                "train --nodes 6 --delays 5,8 --epochs 1 --hardware passive --data",
                Cli.table(temp.resolve("t.csv")),
                "--out",
                temp.resolve("run"));
        JsonNode bench = Cli.json("export", temp.resolve("run"), "--format awg --out", temp.resolve("awg"));
        JsonNode seen = open(temp.resolve("awg/build.html"), 500);
        assertThat(texts(seen.get("charts"))).containsExactly("channels");
        // 8 slots of 0.5 ns at 4.893 ns/m, 0.02 slot of it, and a split in two.
        assertThat(seen.get("text").asText())
                .contains("fibre 2: 0.8175 m", "± 2 mm (10 ps)", "at least 3.01 dB", "M_2.csv0 to 255")
                .contains(String.format(
                        Locale.ROOT,
                        "test accuracy %.2f %%",
                        100 * bench.at("/expected/testAccuracy").asDouble()));
    }

    @Test
    void aLabsPageGivesVoltsSignsAndItsOwnNames() throws Exception {
        Cli.ok(
                "train --task narma10 --samples 400 --nodes 6 --epochs 0 --lab ../devices/lab.toml --out",
                temp.resolve("run"));
        Path rows = Files.writeString(temp.resolve("rows.csv"), "0.1\n0.4\n0.2\n");
        Cli.ok(
                "export",
                temp.resolve("run"),
                "--format volts --devices 2 --instrument zurich-hdawg --input",
                rows,
                "--out",
                temp.resolve("volts"));
        JsonNode seen = open(temp.resolve("volts/build.html"), 500);
        assertThat(texts(seen.get("charts"))).containsExactly("channels");
        // 20 m at 4.897 ns/m and 3 ns of latency. The slope is π · 0.4 V / 1 V, so the feedback is 0.8 times that.
        assertThat(seen.get("text").asText())
                .contains(
                        "20 mM_2100.95 ns ± 98 ps+0.8 ± 0.01 V/V4 V0 Vpositive (+1)",
                        "The output must rise",
                        "zurich-hdawg/M_3.csv");
    }

    @Test
    void longTicksLeaveRoomForTheNameOfTheirAxis() throws Exception {
        Cli.ok("train --task sine2 --polish 0 --epochs 3 --rate 1e-7 --out", temp.resolve("run"));
        assertThat(texts(open(temp.resolve("run/report.html"), 1280).get("lossLabels")))
                .contains("loss")
                .anyMatch(tick -> tick.matches("\\d\\.\\d{4,}"));
    }

    @Test
    void aStudysPageShowsMeansAndFailures() throws Exception {
        Path study = Files.writeString(
                temp.resolve("study.toml"),
                "samples = 100\nepochs = 1\nnodes = 4\n[grid]\ntheta = [0.25, 1]\nneuron = ['sin', '</script><b>']\nseed = [1, 2]\n");
        Cli.ok("sweep", study, "--out", temp.resolve("study"));
        JsonNode seen = open(temp.resolve("study/report.html"), 1280);
        assertThat(texts(seen.get("charts"))).containsExactly("study test accuracy");
        assertThat(seen.get("text").asText()).contains("±", "Failed trials", "</script><b>");
    }
}
