package org.fitdnn.cli.internal.report;

import java.nio.file.Path;
import java.util.Map;

/** A result that is given as figures, in words, and as a page. */
public interface FiguresPage {
    /** Under the keys of {@code --json}. */
    Map<String, Object> figures();

    /** Whole lines. */
    String text();

    void write(Path file);
}
