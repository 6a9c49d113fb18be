package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("tools")
@Timeout(200)
class StudyPageTest {
    private static final String PROBE = """
            <script>
            const first = echarts.getInstanceByDom(document.querySelector("[data-name] > div"));
            document.title = JSON.stringify({
              pixels: first.getOption().series[0].data.map(point => first.convertToPixel({ xAxisIndex: 0 }, point[0])),
              best: [...document.querySelectorAll("tr")].filter(row => row.lastChild.textContent === "best").map(row => row.firstChild.textContent),
            });
            </script>""";

    @TempDir
    Path temp;

    /** The grids are out of order. More epochs win, both by the highest accuracy and by the lowest error. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --samples 200 --validation 0.3 | 2, 10, 0  | 0.2 | 10
            --task sine1 --polish 0        | 100, 1, 10 | 0.5 | 100
            """)
    void numbersStandAtTheirValuesAndTheBestRowIsMarked(String options, String epochs, double middle, int best)
            throws Exception {
        Path study = Files.writeString(temp.resolve("study.toml"), "nodes = 16\n[grid]\nepochs = [" + epochs + "]");
        Cli.ok("sweep", study, options, "--out", temp);
        JsonNode seen = open(temp.resolve("report.html"));
        double[] x = Cli.numbers(seen.get("pixels"));
        assertThat((x[1] - x[0]) / (x[2] - x[0])).isCloseTo(middle, within(0.01));
        assertThat(Cli.numbers(seen.get("best"))).containsExactly(best);
    }

    private JsonNode open(Path page) throws Exception {
        Files.writeString(page, Files.readString(page) + PROBE);
        Process browser = new ProcessBuilder(
                        "chromium",
                        "--headless",
                        System.getProperty("user.name").equals("root") ? "--no-sandbox" : "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--user-data-dir=" + temp.resolve("profile"),
                        "--dump-dom",
                        page.toUri().toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String dom = new String(browser.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(browser.waitFor()).isZero();
        return Cli.parse(dom.substring(dom.indexOf("<title>") + "<title>".length(), dom.indexOf("</title>")));
    }
}
