package org.fitdnn.devices;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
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

    /** A delay is believed if it leaves less than this share of the residual. A smaller gain may only hide a flaw in the equations. */
    private static final double WORTH_A_DELAY = 0.85;

    private final DeviceEquations equations;
    private final int settle;
    private final OptionalDouble delay;
    private final Optional<Interpolation> interpolation;

    private DeviceFit(
            DeviceEquations equations, int settle, Optional<Interpolation> interpolation, OptionalDouble delay) {
        this.delay = delay;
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
        return new DeviceFit(equations, 0, Optional.empty(), OptionalDouble.empty());
    }

    /** The first so many samples of each trace set its first state, and are not scored. By default there are none. */
    public DeviceFit settle(int samples) {
        if (samples < 0) {
            throw new BadInputException("settle must be at least 0, not " + samples);
        }
        return new DeviceFit(equations, samples, interpolation, delay);
    }

    /** What the drive did between its samples. By default each is tried, and the one that fits best is kept. */
    public DeviceFit interpolation(Interpolation known) {
        return new DeviceFit(equations, settle, Optional.of(known), delay);
    }

    /**
     * By how many seconds the response's channel lags the drive's, as behind a longer cable. By default it is fitted too, and kept
     * if it explains a good part of the residual.
     */
    public DeviceFit delay(double seconds) {
        if (!Double.isFinite(seconds)) {
            throw new BadInputException("the delay must be a finite number of seconds, not " + seconds);
        }
        return new DeviceFit(equations, settle, interpolation, OptionalDouble.of(seconds));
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
        if (!trace.hasEvenSteps()
                && (delay.orElse(0) != 0 || interpolation.equals(Optional.of(Interpolation.BAND_LIMITED)))) {
            throw new BadInputException("a delay and a band-limited drive both need even steps");
        }
        Optional<Attempt> first = delay.orElse(0) == 0 ? attempt(equations, trace, 0) : withKnownDelay(trace);
        Attempt best = Stream.of(
                        first,
                        delay.isEmpty() && trace.hasEvenSteps()
                                ? withBestDelay(trace, first)
                                : Optional.<Attempt>empty())
                .flatMap(Optional::stream)
                .reduce((plain, delayed) -> delayed.error() < WORTH_A_DELAY * plain.error() ? delayed : plain)
                .orElseThrow(
                        () -> new NumericalException(
                                "with its starting values the device blows up under this drive,"
                                        + " or a formula has no value. Check the signs of the rates, the units, and the sample rate"));
        return new FittedDevice(best.search.finished(best.found), settle, trace, best.lag);
    }

    /** A rough fit of a trace that is aligned by so many samples. */
    private record Attempt(Search search, Search.Found found, int lag) {
        double error() {
            return found.error();
        }
    }

    private static double[] written(DeviceEquations model) {
        return model.parameters().stream()
                .mapToDouble(DeviceEquations.Coefficient::value)
                .toArray();
    }

    private Simulator simulator(DeviceEquations model, Trace trace) {
        return new Simulator(
                model,
                trace,
                interpolation.orElse(trace.hasEvenSteps() ? Interpolation.BAND_LIMITED : Interpolation.LINEAR));
    }

    private Optional<Attempt> attempt(DeviceEquations model, Trace whole, int lag) {
        Trace trace = whole.aligned(lag);
        Simulator simulator = simulator(model, trace);
        Search search = new Search(model, trace, settle > 0);
        Optional<Search.Found> stepwise = search.rough(simulator, search.throughPieces(simulator, written(model)));
        Optional<Search.Found> direct = stepwise.filter(found -> found.error() < DOUBTFUL * Shooting.spread(trace))
                .or(() -> search.rough(simulator, written(model)));
        return best(Stream.of(stepwise, direct)).map(rough -> new Attempt(search, interpolated(search, rough), lag));
    }

    /** The fit under whichever interpolation suits it best. */
    private Search.Found interpolated(Search search, Search.Found rough) {
        if (interpolation.isPresent() || equations.states().isEmpty()) {
            return rough;
        }
        return best(Stream.concat(
                        Stream.of(Optional.of(rough)),
                        Stream.of(Interpolation.LINEAR, Interpolation.HOLD)
                                .filter(other -> other != rough.simulator().interpolation)
                                .map(other -> search.under(other, rough))))
                .orElseThrow();
    }

    private Optional<Attempt> withKnownDelay(Trace trace) {
        double samples = delay.orElseThrow() / trace.step();
        if (Math.abs(samples) > trace.size() / 2.0) {
            throw new BadInputException(
                    "a delay of " + delay.orElseThrow() + " s is more than half of the trace; it must be in seconds");
        }
        int lag = (int) Math.rint(samples);
        return attempt(new Delayed(equations, samples - lag, false), trace, lag);
    }

    /**
     * A short delay is found from the fit without one. A long one ruins that fit, and is first estimated: from where the response
     * follows that of the starting values, or else the drive itself.
     */
    private Optional<Attempt> withBestDelay(Trace trace, Optional<Attempt> plain) {
        Delayed model = new Delayed(equations, 0, true);
        Optional<Attempt> best = plain.flatMap(attempt -> refined(model, trace, 0, attempt.found, 0));
        Simulator start = simulator(equations, trace);
        double[] values = written(equations);
        Stream<Supplier<Optional<Integer>>> estimates = Stream.of(
                () -> start.accurateTo(Shooting.spread(trace) / 10, values, start.start(values))
                        .flatMap(accurate -> accurate.run(values, start.start(values), 0, trace.size()))
                        .map(guessed -> Delayed.lag(trace, i -> guessed[i])),
                () -> Optional.of(Delayed.lag(trace, trace::drive)));
        Set<Integer> tried = new HashSet<>(Set.of(0));
        for (Supplier<Optional<Integer>> estimate : estimates.toList()) {
            if (best.filter(attempt -> attempt.error() < DOUBTFUL * Shooting.spread(trace))
                    .isEmpty()) {
                Optional<Attempt> other = estimate.get()
                        .filter(lag -> tried.stream().allMatch(old -> Math.abs(lag - old) > 1) && tried.add(lag))
                        .flatMap(lag -> attempt(equations, trace, lag))
                        .flatMap(whole -> refined(model, trace, whole.lag, whole.found, 0));
                best = Stream.of(best, other).flatMap(Optional::stream).min(Comparator.comparingDouble(Attempt::error));
            }
        }
        return best;
    }

    /** Goes on from a fit with the delay free, and aligns the trace anew if that moves by whole samples. */
    private Optional<Attempt> refined(Delayed model, Trace whole, int lag, Search.Found from, double samples) {
        Trace trace = whole.aligned(lag);
        double[] values = Arrays.copyOf(from.values(), model.parameters().size());
        values[values.length - 1] = samples;
        Search search = new Search(model, trace, settle > 0);
        return search.rough(simulator(model, trace), values).map(found -> {
            double moved = found.values()[values.length - 1];
            int more = (int) Math.rint(moved);
            return Optional.of(more)
                    .filter(shift -> shift != 0 && !(from.simulator().equations instanceof Delayed))
                    .filter(shift -> Math.abs(lag + shift) < whole.size() / 2)
                    .flatMap(shift -> refined(model, whole, lag + shift, found, moved - shift))
                    .orElseGet(() -> new Attempt(search, interpolated(search, found), lag));
        });
    }

    private static Optional<Search.Found> best(Stream<Optional<Search.Found>> fits) {
        return fits.flatMap(Optional::stream).min(Comparator.comparingDouble(Search.Found::error));
    }
}
