package org.fitdnn.neurons;

import jakarta.inject.Inject;
import jakarta.inject.Provider;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.DataRequest;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.data.Task;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.Parameter;

/** Builds {@code measured} from a table, which is read as any other table of the user's is. */
final class MeasuredFactory implements Factory<Neuron> {
    private static final Parameter<String> FILE = Parameter.text("file", "", "a table with two columns, a and f");
    private static final Parameter<String> SPLINE =
            Parameter.text("spline", "", "the fitted curve, as a model stores it in place of the file");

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
        return List.of(FILE, SPLINE);
    }

    @Override
    public Neuron create(Arguments arguments) {
        if (arguments.given(SPLINE).isPresent()) {
            return Spline.parse(arguments.get(SPLINE));
        }
        if (arguments.get(FILE).isEmpty()) {
            throw new BadInputException("it needs a table of a and f, as in measured:curve.csv");
        }
        DataRequest twoColumns = DataRequest.of(Map.of(DataOptions.DATA.name(), arguments.get(FILE)))
                .forModel(Schema.unlabelled(2));
        Dataset points =
                catalog.get().create(Task.class, Task.OWN_DATA).load(twoColumns).train();
        return Spline.fit(column(points, 0), column(points, 1));
    }

    private static double[] column(Dataset points, int column) {
        return IntStream.range(0, points.size())
                .mapToDouble(row -> points.input(row)[column])
                .toArray();
    }
}
