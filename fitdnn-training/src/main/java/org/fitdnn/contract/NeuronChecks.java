package org.fitdnn.contract;

import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.neuron.FloatCurve;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.solver.Solver;

/** The contract of a neuron. */
final class NeuronChecks {
    private static final double STEP = 1e-6;
    /** From −6 to 6, off the round numbers where kinks tend to lie. */
    private static final double[] POINTS =
            IntStream.range(0, 480).mapToDouble(i -> -6 + 0.025 * (i + 0.37)).toArray();

    private NeuronChecks() {}

    static void add(BiConsumer<String, Runnable> checks, Catalog catalog, Neuron neuron) {
        if (neuron instanceof Nonlinearity f) {
            checks.accept(
                    "f and f' are finite and repeatable",
                    () -> Arrays.stream(POINTS).forEach(a -> {
                        requireSound("f", "a = " + Check.number(a), () -> f.value(a));
                        requireSound("f'", "a = " + Check.number(a), () -> f.derivative(a));
                    }));
            checks.accept(
                    "the derivative matches finite differences",
                    () -> Arrays.stream(POINTS)
                            .forEach(a -> requireSlope(
                                    "the derivative f'", "a = " + Check.number(a), f.derivative(a), f::value, a)));
            checks.accept("the float32 curve matches f and f'", () -> checkCurve(f));
        } else {
            checks.accept(
                    "the Jacobians are finite, repeatable and match finite differences",
                    () -> checkJacobians((GeneralNeuron) neuron));
        }
        Function<String, double[]> states = solver -> catalog.create(Solver.class, solver)
                .run(Examples.paper(neuron, 0.5))
                .states()
                .data;
        checks.accept(
                "two independent solvers agree on a small network",
                () -> Check.requireClose(
                        "x by trapezoid against adaptive",
                        states.apply("trapezoid:substeps=1024"),
                        states.apply("adaptive:tolerance=1e-8"),
                        1e-3));
    }

    private static void requireSound(String what, String where, DoubleSupplier value) {
        double first = value.getAsDouble();
        Check.require(Double.isFinite(first), () -> what + " is " + first + " at " + where);
        Check.require(first == value.getAsDouble(), () -> what + " changes from call to call at " + where);
    }

    /** At a kink, anything between the slopes on its two sides will do. */
    private static void requireSlope(String what, String where, double claimed, DoubleUnaryOperator f, double at) {
        double step = STEP * Math.max(1, Math.abs(at));
        double left = (f.applyAsDouble(at) - f.applyAsDouble(at - step)) / step;
        double right = (f.applyAsDouble(at + step) - f.applyAsDouble(at)) / step;
        double slack = 1e-5 * Math.max(1, Math.abs(left));
        Check.require(
                claimed >= Math.min(left, right) - slack && claimed <= Math.max(left, right) + slack,
                () -> what + " is " + Check.number(claimed) + " at " + where + ", but finite differences give "
                        + Check.number((left + right) / 2));
    }

    private static void checkCurve(Nonlinearity f) {
        float[] a = new float[POINTS.length];
        for (int i = 0; i < a.length; i++) {
            a[i] = (float) POINTS[i];
        }
        float[] values = new float[a.length];
        float[] slopes = new float[a.length];
        FloatCurve curve = f.floatCurve();
        curve.values(a, values, 0, a.length);
        curve.slopes(a, slopes, a.length);
        for (int i = 0; i < a.length; i++) {
            double point = a[i];
            requireSound("f", "a = " + a[i], () -> f.value(point));
            Check.requireClose(
                    "(f, f') in float32 at a = " + a[i],
                    new double[] {values[i], slopes[i]},
                    new double[] {f.value(a[i]), f.derivative(a[i])},
                    1e-3);
        }
    }

    private static void checkJacobians(GeneralNeuron neuron) {
        int n = neuron.initialState().length;
        Check.require(
                n > 0 && Arrays.equals(neuron.initialState(), neuron.initialState()),
                () -> "the initial state is empty, or changes from call to call");
        RandomStream random = new RandomStream(1);
        for (int trial = 0; trial < 50; trial++) {
            double[] point = Arrays.copyOf(neuron.initialState(), n + 1);
            Arrays.setAll(
                    point,
                    i -> i < n
                            ? point[i] * random.nextDouble(0.7, 1.3) + random.nextDouble(0, 0.1)
                            : random.nextDouble(-2, 2));
            String where = "(s, a) = "
                    + Arrays.stream(point).mapToObj(Check::number).collect(Collectors.joining(", ", "(", ")"));
            double[] jacobian = new double[n * (n + 1)];
            double[] gradient = new double[n + 1];
            neuron.rateJacobian(Arrays.copyOf(point, n), point[n], jacobian);
            neuron.outputGradient(Arrays.copyOf(point, n), point[n], gradient);
            for (int entry = 0; entry < (n + 1) * (n + 1); entry++) {
                int row = entry / (n + 1);
                int column = entry % (n + 1);
                DoubleUnaryOperator along = value -> component(neuron, row, point, column, value);
                String name = row < n ? "F[" + row + "]" : "G";
                requireSound(name, where, () -> along.applyAsDouble(point[column]));
                requireSlope(
                        "the derivative d" + name + "/d" + (column < n ? "s[" + column + "]" : "a"),
                        where,
                        row < n ? jacobian[entry] : gradient[column],
                        along,
                        point[column]);
            }
        }
    }

    /** A component of (F, G), with one coordinate of (s, a) moved. */
    private static double component(GeneralNeuron neuron, int row, double[] point, int column, double value) {
        int n = point.length - 1;
        double[] moved = point.clone();
        moved[column] = value;
        double[] state = Arrays.copyOf(moved, n);
        double[] rate = new double[n];
        neuron.rate(state, moved[n], rate);
        return row < n ? rate[row] : neuron.output(state, moved[n]);
    }
}
