package org.fitdnn.training.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigInteger;
import java.util.Map;
import java.util.Random;
import org.fitdnn.api.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TomlTest {
    private static Map<String, String> read(String text) {
        return Toml.flatten(Toml.parse(text, "test.toml"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "seed = %s",
                "\"seed\" = %s",
                "'seed' = -%s",
                "seed = [\"a # b\", %s]",
                "grid = { neuron = 'sin', seed = %s }",
                "seed = [\"\"\"a\n\"b\"\"\"\", %s]",
                "seed = [\"\\\\\", %s]"
            })
    void aNumberThatJacksonWouldMisreadIsRefusedWhereverItStands(String form) {
        assertThatThrownBy(() -> read(form.formatted("1234567890123456789")))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("1234567890123456789 is too large");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a = '%s'", "a = \"\\\"%s\"", "a = '''\n%s'''", "a = \"\"\"\n%s\"\"\"", "a = 0.%s"})
    void theSameDigitsAreKeptInTextsAndFractions(String form) {
        String digits = "1234567890123456789";
        assertThat(read(form.formatted(digits) + " # = " + digits).get("a")).endsWith(digits);
    }

    @Test
    void aWholeNumberOfAnySizeAndBaseIsExactOrRefused() {
        Random random = new Random(1);
        for (int bits = 1; bits < 100; bits++) {
            BigInteger value = new BigInteger(bits, random).setBit(bits - 1);
            Map.of("0x", 16, "0o", 8, "0b", 2)
                    .forEach((prefix, base) -> assertThat(read("a = " + prefix + value.toString(base)))
                            .containsEntry("a", "" + value));
            if (value.toString().length() >= 19) {
                assertThatThrownBy(() -> read("a = -" + value)).hasMessageContaining("too large");
            } else {
                assertThat(read("a = [+" + value + ", -" + value + "]")).containsEntry("a", value + ",-" + value);
            }
        }
    }

    @Test
    void nothingIsDroppedInSilence() {
        assertThatThrownBy(() -> read("\"neuron.p\" = 1\nneuron.p = 2"))
                .hasMessageContaining("neuron.p is given twice");
        assertThatThrownBy(() -> read("[[data]]\npath = 'a.csv'")).hasMessageContaining("not the table");
        assertThatThrownBy(() -> Json.parse("{\"theta\": 1, \"theta\": 2}")).hasMessageContaining("theta twice");
    }

    @Test
    void aHugeExponentIsNotWrittenOut() {
        assertThat(read("a = 1e3\nb = 1e999999999")).isEqualTo(Map.of("a", "1000", "b", "1E+999999999"));
    }
}
