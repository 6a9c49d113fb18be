package org.fitdnn.devices;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.api.plugin.Catalog;

/**
 * Finds a device's parameters from a measured trace, by least squares on the error of a free run. Immutable.
 *
 * <pre>{@code
 * FittedDevice fitted = DeviceFit.of(Fitdnn.create().catalog(), Path.of("circuit.toml"))
 *         .settle(50)
 *         .to(Trace.of(drive, response, 1e-6));
 * Files.writeString(Path.of("fitted.toml"), fitted.deviceFile());
 * }</pre>
 */
public final class DeviceFit {
    /** A fit that leaves more than this share of the response's spread is tried again without the pieces. */
    private static final double DOUBTFUL = 0.05;

    private final DeviceEquations equations;
    private final int settle;
    private final Optional<Interpolation> interpolation;

    private DeviceFit(DeviceEquations equations, int settle, Optional<Interpolation> interpolation) {
        this.equations = equations;
        this.settle = settle;
        this.interpolation = interpolation;
    }

    /** For the parameters that the device file marks with {@code fit = true}. */
    public static DeviceFit of(Catalog catalog, Path deviceFile) {
        return of(catalog.create(DeviceEquations.class, "equations", Map.of("file", deviceFile.toString())));
    }

    public static DeviceFit of(DeviceEquations equations) {
        if (equations.parameters().stream().noneMatch(DeviceEquations.Coefficient::fit)) {
            throw new BadInputException(
                    "no parameter of the device is to be fitted; mark some, as in tau = { value = 1e-3, fit = true }");
        }
        return new DeviceFit(equations, 0, Optional.empty());
    }

    /** The first so many samples of each trace set its first state, and are not scored. By default there are none. */
    public DeviceFit settle(int samples) {
        if (samples < 0) {
            throw new BadInputException("settle must be at least 0, not " + samples);
        }
        return new DeviceFit(equations, samples, interpolation);
    }

    /** What the drive did between its samples. By default each is tried, and the one that fits best is kept. */
    public DeviceFit interpolation(Interpolation known) {
        return new DeviceFit(equations, settle, Optional.of(known));
    }

    /**
     * Fits the parameters together with the trace's first state.
     *
     * @throws BadInputException if the trace is too short, or its response is constant
     * @throws NumericalException if the equations blow up at their starting values
     */
    public FittedDevice to(Trace trace) {
        long unknowns = equations.parameters().stream()
                        .filter(DeviceEquations.Coefficient::fit)
                        .count()
                + equations.states().size();
        if (trace.size() - settle <= unknowns) {
            throw new BadInputException("the trace has " + trace.size() + " samples, of which " + settle
                    + " settle; the others are too few for " + unknowns + " unknowns");
        }
        double spread = Shooting.spread(trace);
        if (!(spread > 1e-12 * Math.abs(trace.response(0)))) {
            throw new BadInputException("the response is constant, so there is nothing to fit");
        }
        double[] written = equations.parameters().stream()
                .mapToDouble(DeviceEquations.Coefficient::value)
                .toArray();
        Simulator simulator = new Simulator(equations, trace, interpolation.orElse(Interpolation.BAND_LIMITED));
        Search search = new Search(equations, trace, settle > 0);
        Optional<Search.Found> stepwise = search.rough(simulator, search.throughPieces(simulator, written));
        Optional<Search.Found> direct =
                stepwise.filter(found -> found.error() < DOUBTFUL * spread).or(() -> search.rough(simulator, written));
        Search.Found rough = best(Stream.of(stepwise, direct));
        if (interpolation.isEmpty() && !equations.states().isEmpty()) {
            rough = best(Stream.of(
                    Optional.of(rough),
                    search.under(Interpolation.LINEAR, rough),
                    search.under(Interpolation.HOLD, rough)));
        }
        return new FittedDevice(search.finished(rough), settle);
    }

    private static Search.Found best(Stream<Optional<Search.Found>> fits) {
        return fits.flatMap(Optional::stream)
                .min(Comparator.comparingDouble(Search.Found::error))
                .orElseThrow(
                        () -> new NumericalException(
                                "with its starting values the device blows up under this drive,"
                                        + " or a formula has no value. Check the signs of the rates, the units, and the sample rate"));
    }
}
