package org.fitdnn.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.fitdnn.Fitdnn;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the module's folder, pom.xml and src exist. */
class NamedFilesTest {
    private static final NamedFiles FILES = new NamedFiles(Fitdnn.create().catalog(), path -> "<" + path + ">");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            data        | src                               | <src>
            hardware    | src                               | <src>
            label       | pom.xml                           | <pom.xml>
            neuron      | measured:src                      | measured:<src>
            neuron      | measured:file=pom.xml,smoothing=1 | measured:file=<pom.xml>,smoothing=1
            neuron      | device:pom.xml,bias=1             | device:<pom.xml>,bias=1
            neuron.file | src                               | <src>
            delays      | file:line=2,path=src              | file:line=2,path=<src>
            delays.path | pom.xml                           | <pom.xml>
            bench.table | src/main                          | <src/main>
            label       | src                               | src
            neuron      | expr:src                          | expr:src
            neuron      | expr:a/2                          | expr:a/2
            cache       | src/main                          | src/main
            data        | missing.csv                       | missing.csv
            """)
    void filesAreFoundAndOtherTextsLeftAlone(String name, String text, String expected) {
        assertThat(FILES.replacedIn(Map.of(name, text))).containsEntry(name, expected);
    }
}
