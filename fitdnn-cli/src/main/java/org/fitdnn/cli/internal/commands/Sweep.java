package org.fitdnn.cli.internal.commands;

import java.nio.file.Path;
import java.util.Map;
import org.fitdnn.cli.internal.studies.Published;
import org.fitdnn.cli.internal.studies.Results;
import org.fitdnn.study.Study;
import org.fitdnn.study.StudyFolder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Runs a study: a config file with a [grid] table. Run it again to go on after a stop.")
final class Sweep extends StudyAction {
    @Parameters(paramLabel = "STUDY.toml", description = "the study; options override its settings")
    private Path file = Path.of("");

    @Override
    public Integer call() {
        Study study = Study.read(file).with(given());
        String name = String.valueOf(file.getFileName()).replaceAll("\\.toml$", "");
        try (StudyFolder folder = openFolder(Path.of("runs", name))) {
            run(study, folder);
            return finish(new Results(name, study, folder, Published.NONE), folder, Map::of);
        }
    }
}
