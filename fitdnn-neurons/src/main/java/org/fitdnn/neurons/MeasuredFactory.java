package org.fitdnn.neurons;

import jakarta.inject.Inject;
import jakarta.inject.Provider;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.neuron.Calibration;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.neuron.Quantity;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.neurons.internal.device.Knobs;
import org.fitdnn.neurons.internal.device.Scaled;

/** Builds {@code measured} from a table, which is read as any other table of the user's is. */
final class MeasuredFactory implements Factory<Neuron> {
    private static final String CHOOSE_COLUMNS = "choose two columns, as in measured:curve.csv,drive=1,response=3";
    private static final Parameter<String> FILE = Parameter.text("file", "", "a table with two columns, a and f");
    private static final Parameter<String> SPLINE =
            Parameter.text("spline", "", "the fitted curve, as a model stores it in place of the file");
    private static final Parameter<String> DRIVE =
            Parameter.text("drive", "", "the column of a, by name or number, in a table with more than two");
    private static final Parameter<String> RESPONSE = Parameter.text("response", "", "the column of f");
    private static final Parameter<String> MODE = Knobs.mode("none");

    private final Provider<Catalog> catalog;

    @Inject
    MeasuredFactory(Provider<Catalog> catalog) {
        this.catalog = catalog;
    }

    @Override
    public String description() {
        return "a smooth curve through measured points; outside their range it keeps its end values";
    }

    @Override
    public List<Parameter<?>> parameters() {
        return Knobs.after(
                FILE, DRIVE, RESPONSE, DataOptions.SHEET, DataOptions.HEADER, DataOptions.DECIMAL, SPLINE, MODE);
    }

    @Override
    public Neuron create(Arguments arguments) {
        if (arguments.given(SPLINE).isPresent()) {
            return scaled(Spline.parse(arguments.get(SPLINE)), List.of(), List.of(), List.of(), arguments);
        }
        Dataset table = read(arguments);
        List<Calibration.Point> points = IntStream.range(0, table.size())
                .mapToObj(row -> new Calibration.Point(
                        table.input(row)[0], table.schema().outputs() > 0 ? table.target(row)[0] : table.input(row)[1]))
                .toList();
        double[] drives = points.stream().mapToDouble(Calibration.Point::drive).toArray();
        double[] outputs =
                points.stream().mapToDouble(Calibration.Point::output).toArray();
        Spline spline = Spline.fit(drives, outputs);
        List<String> names = Stream.concat(
                        table.schema().featureNames().stream(), table.schema().outputNames().stream())
                .toList();
        return scaled(spline, names, points, CurveChecks.warnings(drives, outputs, spline), arguments);
    }

    private Dataset read(Arguments arguments) {
        if (arguments.get(FILE).isEmpty()) {
            throw new BadInputException("it needs a table of a and f, as in measured:curve.csv");
        }
        if (arguments.get(DRIVE).isEmpty() != arguments.get(RESPONSE).isEmpty()) {
            throw new BadInputException(CHOOSE_COLUMNS);
        }
        try {
            return load(arguments);
        } catch (BadInputException e) {
            // The reader's advice names the options of training data, which do nothing here.
            String message = String.valueOf(e.getMessage())
                    .replaceFirst("(where 2 (?:values )?are needed).*", "$1; " + CHOOSE_COLUMNS)
                    .replaceFirst("Name the inputs with.*", "Name two, as in measured:curve.npz,drive=v,response=p")
                    .replaceFirst("--label and --features", "drive= and response=")
                    .replaceFirst("; use --missing.*", "")
                    .replaceAll("--(sheet|header|decimal) ?", "$1=");
            throw new BadInputException(message, e);
        }
    }

    private Dataset load(Arguments arguments) {
        Task reader = catalog.get().create(Task.class, Task.OWN_DATA);
        DataRequest request = DataRequest.of(Map.of(DataOptions.DATA.name(), arguments.get(FILE)))
                .with(DataOptions.MISSING, "skip");
        for (Parameter<String> option : List.of(DataOptions.SHEET, DataOptions.HEADER, DataOptions.DECIMAL)) {
            request = request.with(option, arguments.get(option));
        }
        if (arguments.get(DRIVE).isEmpty()) {
            return reader.load(request.forModel(Schema.unlabelled(2))).train();
        }
        Dataset table = reader.load(request.with(DataOptions.FEATURES, arguments.get(DRIVE))
                        .with(DataOptions.LABEL, arguments.get(RESPONSE))
                        .with(DataOptions.GOAL, "regression"))
                .train();
        if (table.schema().features() != 1 || table.schema().outputs() != 1) {
            throw new BadInputException("drive and response must each name one column of numbers");
        }
        return table;
    }

    private static Neuron scaled(
            Spline spline,
            List<String> names,
            List<Calibration.Point> points,
            List<String> warnings,
            Arguments arguments) {
        Calibration bare = new Calibration(
                OperatingPoint.NONE,
                new Quantity(names.size() == 2 ? names.get(0) : "drive", ""),
                new Quantity(names.size() == 2 ? names.get(1) : "output", ""),
                List.of(),
                spline.low(),
                spline.high(),
                points,
                warnings);
        Knobs knobs = Knobs.of(arguments);
        boolean choose = arguments.get(MODE).equals("auto");
        String curve = spline.portableSpec().orElseThrow();
        return Scaled.of(
                spline,
                bare,
                knobs,
                choose,
                point -> choose || !knobs.values().isEmpty() ? curve + "," + point : curve);
    }
}
