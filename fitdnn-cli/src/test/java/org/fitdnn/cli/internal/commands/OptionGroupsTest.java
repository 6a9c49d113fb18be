package org.fitdnn.cli.internal.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.fitdnn.training.Options;
import org.junit.jupiter.api.Test;

class OptionGroupsTest {
    @Test
    void theHelpOfTrainShowsEachSettingOnceAndTheCommonOnesFirst() {
        StringWriter out = new StringWriter();
        Commands.run(new String[] {"train", "--help"}, new PrintWriter(out), new PrintWriter(new StringWriter()));
        String help = out.toString();
        assertThat(help).containsSubsequence("Most used:", "--out=", "--epochs=", "Data:", "--label=", "Learning:");
        Options.all()
                .forEach(option -> assertThat(help.lines())
                        .filteredOn(line -> line.matches(" {6}--" + option.name() + "[=\\[].*"))
                        .as(option.name())
                        .hasSize(1));
    }

    @Test
    void anOptionInNoGroupComesLast() {
        assertThat(OptionGroups.of(List.of("brand-new", "epochs", "task"), name -> name))
                .containsExactly(
                        entry("Most used", List.of("task", "epochs")), entry("Other options", List.of("brand-new")));
    }
}
