package org.fitdnn.devices;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.neuron.DeviceEquations;
import org.fitdnn.internal.math.LeastSquares;
import org.fitdnn.internal.math.StandardErrors;

/** What a {@link DeviceFit} has found. Immutable. */
public final class FittedDevice {
    /** A fit that leaves more than this share of the response's spread gets a warning. */
    private static final double POOR = 0.3;

    private final Simulator simulator;
    private final double[] values;
    private final int settle;
    private final int lag;
    private final Optional<Estimate> delay;
    private final FreeRun training;
    private final boolean correlated;
    private final Map<String, Estimate> parameters = new LinkedHashMap<>();
    private final List<List<String>> indistinguishable;
    private final List<String> warnings = new ArrayList<>();

    /**
     * A fitted parameter.
     *
     * @param value the best value
     * @param error its standard error, which is infinite if the data cannot determine it
     * @param unit as the device file names it
     */
    public record Estimate(double value, double error, String unit) {}

    /** The fit is of the trace as {@link Trace#aligned aligned} by the lag. */
    FittedDevice(Search.Found found, int settle, Trace trace, int lag) {
        this.settle = settle;
        this.lag = lag;
        simulator = found.simulator();
        values = found.values();
        LeastSquares.Fit solution = found.solution();
        training = run(simulator, found.start(), trace);
        StandardErrors errors = found.problem().errors(solution.unknowns());
        correlated = errors.residualsAreCorrelated();
        for (int index : found.problem().freeParameters) {
            DeviceEquations.Coefficient parameter =
                    simulator.equations.parameters().get(index);
            String name = parameter.quantity().name();
            double error = errors.of(parameters.size());
            parameters.put(
                    name,
                    new Estimate(values[index], error, parameter.quantity().unit()));
            double room = Math.min(values[index] - parameter.min(), parameter.max() - values[index]);
            double travelled = Math.abs(values[index] - parameter.value());
            if (room <= (Double.isFinite(error) ? Math.min(error / 10, travelled / 100) : 0)) {
                warnings.add(name + " has ended at its bound, where its standard error means little");
            }
        }
        List<String> names = List.copyOf(parameters.keySet());
        indistinguishable = errors.groups(Arrays.copyOf(solution.unknowns(), names.size())).stream()
                .map(group -> group.stream().map(names::get).toList())
                .toList();
        Optional<Estimate> remainder = Optional.ofNullable(parameters.remove(Delayed.NAME));
        delay = Optional.of(simulator.equations)
                .filter(Delayed.class::isInstance)
                .map(delayed -> new Estimate(
                        (lag + values[values.length - 1]) * trace.step(),
                        remainder.map(Estimate::error).orElse(0.0) * trace.step(),
                        "s"));
        for (List<String> group : indistinguishable) {
            warnings.add(
                    group.size() == 1
                            ? "the data cannot determine " + group.get(0) + "; fix it, or measure with another drive"
                            : "the data cannot tell " + String.join(" and ", group) + " apart; fix some of them");
        }
        if (!solution.converged()) {
            warnings.add("the fit was still improving when it stopped; fit again from its result");
        }
        double left = found.error() / Shooting.spread(simulator.trace);
        if (left > POOR) {
            warnings.add(String.format(
                    Locale.ROOT,
                    "the residual is %.0f %% of the response. Unless that is noise, try other starting values or equations",
                    100 * left));
        }
    }

    public DeviceEquations equations() {
        return simulator.equations instanceof Delayed delayed ? delayed.device() : simulator.equations;
    }

    /** By how much the response's channel lags the drive's, if that was given or found. It is no part of the device. */
    public Optional<Estimate> delay() {
        return delay;
    }

    /** The fitted parameters by name, in the order of the file. */
    public Map<String, Estimate> parameters() {
        return Collections.unmodifiableMap(parameters);
    }

    /** The groups of parameters that the data cannot tell apart. A group of one cannot be determined at all. */
    public List<List<String>> indistinguishable() {
        return indistinguishable;
    }

    /** Whether the residuals are correlated in time, for which the standard errors have been widened. */
    public boolean residualsAreCorrelated() {
        return correlated;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The one that was asked for, or else the one that fitted best. */
    public Interpolation interpolation() {
        return simulator.interpolation;
    }

    /** The device file with the fitted values and their errors, which {@code --neuron device:FILE} takes as it stands. */
    public String deviceFile() {
        List<DeviceEquations.Coefficient> own = equations().parameters();
        double[] errors = equations().errors();
        for (int i = 0; i < errors.length; i++) {
            String name = own.get(i).quantity().name();
            Estimate estimate = parameters.get(name);
            if (estimate != null) {
                // Parameters that make up for each other would each be drawn far beyond what the data allows.
                boolean alone = indistinguishable.stream().noneMatch(group -> group.contains(name));
                errors[i] = alone && Double.isFinite(estimate.error())
                        ? BigDecimal.valueOf(estimate.error())
                                .round(new MathContext(2))
                                .doubleValue()
                        : 0;
            }
        }
        return equations().fileWith(Arrays.copyOf(values, errors.length), errors);
    }

    /** The free run on the trace that was fitted. */
    public FreeRun training() {
        return training;
    }

    /** The free run on another trace. Of its response, only the samples that settle have any effect on the model. */
    public FreeRun test(Trace trace) {
        if (delay.isPresent()
                && !(trace.hasEvenSteps() && Math.abs(trace.step() / simulator.trace.step() - 1) < 1e-6)) {
            throw new BadInputException(
                    "with a delay between the channels, the test trace needs the time step of the fitted one");
        }
        Trace aligned = trace.aligned(lag);
        if (aligned.size() <= settle) {
            throw new BadInputException("all " + trace.size() + " samples of the test trace settle, so none is scored");
        }
        Interpolation between = interpolation() == Interpolation.BAND_LIMITED && !trace.hasEvenSteps()
                ? Interpolation.LINEAR
                : interpolation();
        Simulator same = new Simulator(simulator.equations, aligned, between, simulator.steps);
        Simulator accurate = same.accurateTo(training.rmse() / 100, values, same.start(values))
                .filter(other -> other.steps.implicit() || other.steps.count() > same.steps.count())
                .orElse(same);
        return run(accurate, Search.settledStart(accurate, values, settle), trace);
    }

    private FreeRun run(Simulator on, double[] start, Trace trace) {
        return new FreeRun(
                trace,
                on.run(values, start, 0, on.trace.size())
                        .orElseThrow(() -> new NumericalException("the fitted device blows up under the test drive")),
                trace.firstAligned(lag),
                settle);
    }

    /** The model's response to a trace's drive. */
    public static final class FreeRun {
        private final Trace trace;
        private final double[] model;
        private final int settle;

        /** The sample that the model begins with. */
        private final int first;

        private FreeRun(Trace trace, double[] model, int first, int settle) {
            this.first = first;
            this.trace = trace;
            this.model = model;
            this.settle = settle;
        }

        public Trace trace() {
            return trace;
        }

        /** Where a delay leaves a sample without a recorded drive, the model keeps its nearest value, and is not scored. */
        public double model(int sample) {
            return model[Math.max(0, Math.min(model.length - 1, Objects.checkIndex(sample, trace.size()) - first))];
        }

        /** Measurement less model. */
        public double residual(int sample) {
            return trace.response(sample) - model(sample);
        }

        /** The root-mean-square residual after the samples that settle, in the response's unit. */
        public double rmse() {
            return Math.sqrt(IntStream.range(first + settle, first + model.length)
                    .mapToDouble(sample -> residual(sample) * residual(sample))
                    .average()
                    .orElseThrow());
        }
    }
}
