package org.fitdnn.cli.internal.commands;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.cli.internal.output.Output;
import picocli.CommandLine.Command;

@Command(description = "Lists every plug-in with its parameters.")
final class ListPlugins extends Action {
    ListPlugins() {
        super(List.of());
    }

    @Override
    public Integer call() {
        List<Object> json = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        Set<String> kinds = new HashSet<>();
        fitdnn().catalog().factories().forEach((id, factory) -> {
            text.append(kinds.add(id.kindName()) ? "\n" + id.kindName() + "\n" : "")
                    .append(String.format("  %-24s %s%n", id.name(), factory.description()));
            for (Parameter<?> parameter : factory.parameters()) {
                String notes = Stream.of(type(parameter), parameter.unit(), parameter.range())
                        .filter(note -> !note.isEmpty())
                        .collect(Collectors.joining("; "));
                text.append(String.format(
                        "      %s=%s  %s (%s)%n",
                        parameter.name(), parameter.defaultValue(), parameter.description(), notes));
            }
            json.add(Output.record(
                    "kind",
                    id.kindName(),
                    "name",
                    id.name(),
                    "description",
                    factory.description(),
                    "parameters",
                    factory.parameters().stream()
                            .map(each -> Output.record(
                                    "name",
                                    each.name(),
                                    "type",
                                    type(each),
                                    "default",
                                    each.defaultValue(),
                                    "unit",
                                    each.unit(),
                                    "range",
                                    each.range(),
                                    "description",
                                    each.description()))
                            .toList()));
        });
        return print(json, text.toString().strip());
    }

    private static String type(Parameter<?> parameter) {
        return Map.of(Double.class, "real", Integer.class, "integer", Boolean.class, "flag")
                .getOrDefault(parameter.type(), "text");
    }
}
