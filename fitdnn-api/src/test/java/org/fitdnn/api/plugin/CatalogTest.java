package org.fitdnn.api.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.fitdnn.api.BadInputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CatalogTest {
    private static final Parameter<String> TEXT = Parameter.text("text", "none", "");
    private static final Parameter<Integer> TIMES =
            Parameter.integer("times", 1, "").between(1, 3);

    private final Catalog catalog = new Catalog(Map.of(
            new PluginId(String.class, "echo"),
            Factory.<String>of("", given -> given.get(TEXT).repeat(given.get(TIMES)), TEXT, TIMES)));

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"echo|none", "echo:max(a,1)|max(a,1)", "echo:a,b,times=2|a,ba,b", "echo:times=3,text=x|xxx"})
    void specsNameTheirArgumentsOrGiveTheFirst(String spec, String expected) {
        assertThat(catalog.create(String.class, spec)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ecko|echo",
                "echo:time=2|times",
                "echo:times=4|from 1 to 3",
                "echo:times=1.5|whole number",
                "echo:times=1,times=2|twice"
            })
    void aBadSpecSaysWhatWouldBeRight(String spec, String hint) {
        assertThatThrownBy(() -> catalog.create(String.class, spec))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(hint);
    }
}
