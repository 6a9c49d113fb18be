package org.fitdnn.datasets.internal.tables;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.DataRequest;

/** Rows of cells, whichever format they come from. */
@FunctionalInterface
public interface Table {
    /** From the top, each time that it is called. The caller closes the stream. */
    Stream<Row> rows() throws IOException;

    /**
     * Finds the head and reads the rest.
     *
     * @param sample the first rows
     * @param separator what stood between the cells, which can tell what a comma in a number means
     */
    default Data read(List<Row> sample, char separator, DataRequest request) throws IOException {
        TableHead head = TableHead.find(sample, request);
        Cells cells = new Cells();
        TableBody body = new TableBody(head, request, cells);
        try (Stream<Row> rows = rows()) {
            rows.filter(row -> row.line() >= head.firstRow().line()).forEachOrdered(body::add);
        }
        cells.requireOneDecimalMark(separator);
        return Data.of(body.toDataset());
    }
}
