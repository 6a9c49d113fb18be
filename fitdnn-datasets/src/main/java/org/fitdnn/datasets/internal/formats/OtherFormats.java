package org.fitdnn.datasets.internal.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;

/** Formats that are known but not read. Each is refused by its name, with a way out. */
public final class OtherFormats {
    private record Format(Pattern start, String nameAndRemedy) {
        Format(String start, String nameAndRemedy) {
            this(Pattern.compile(start, Pattern.DOTALL), nameAndRemedy);
        }
    }

    private static final List<Format> KNOWN = List.of(
            new Format(
                    "(#[^\\n]*+\\n){0,20}[-+]?[\\d.,]++([ \\t]++qid:\\d++)?[ \\t]++\\d{1,9}:[-+.\\deE]++"
                            + "([ \\t]++\\d{1,9}:[-+.\\deE]++|\\s++[-+]?[\\d.]++[ \\t]++[1-9]\\d{0,8}:[-+.\\deE]++\\s)",
                    "in the libsvm format; load it with scikit-learn's load_svmlight_file, and save it with"
                            + " numpy.savez(file, X=X.toarray(), y=y)"),
            // Five 32-bit numbers: the type, rows, columns, whether it is complex, and the length of the name that
            // follows.
            new Format(
                    "([\\x00-\\x34]\\x00{3}.{8}[\\x00\\x01]\\x00{3}[\\x02-\\x40]\\x00{3}"
                            + "|\\x00\\x00[\\x03\\x04].{9}\\x00{3}[\\x00\\x01]\\x00{3}[\\x02-\\x40])[A-Za-z]\\w*+\\x00",
                    "a MAT v4 file; load it in MATLAB, Octave or SciPy, and save it as version 5 or later (save -v7)"),
            new Format(
                    "\\xD0\\xCF\\x11\\xE0",
                    "an Excel 97 workbook (.xls), or one with a password; save it as a plain .xlsx or as CSV"),
            new Format(
                    "PK\\x03\\x04.{26}mimetypeapplication/vnd.oasis",
                    "an OpenDocument file; save it as .xlsx or as CSV"),
            new Format("PAR1\\x15", "a Parquet file; save it as CSV"));

    private OtherFormats() {}

    public static void refuse(Path file) {
        String head = Content.head(file, 4096);
        for (Format format : KNOWN) {
            if (format.start.matcher(head).lookingAt()) {
                throw new BadInputException("it is not read, since it is " + format.nameAndRemedy);
            }
        }
    }
}
