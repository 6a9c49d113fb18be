package org.fitdnn.solvers.internal.marching;

import static org.fitdnn.solvers.internal.marching.GeneralStepper.EXTRAPOLATION;
import static org.fitdnn.solvers.internal.marching.GeneralStepper.GAMMA;

import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.LaneVariables;
import org.fitdnn.internal.kernels.LaneVariables.Range;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.internal.kernels.Recurrence;
import org.fitdnn.internal.kernels.formula.Derivatives;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * The implicit rule of {@link GeneralStepper} for states that are linear filters, s′ = A s + B(a), as most of a bench's are. A
 * step is then s₁ = Φ s₀ + u(a₀, a₁). Only that recurrence goes point by point: u, the output and their slopes are compiled for
 * all points of a stretch at once, in float32.
 */
final class FilterStepper implements Stepper {
    private final Terms terms = new Terms();
    private final LaneVariables variables;
    private final int n;
    private final int width;

    /** For each state and then for a, a row for the start and one for each point. */
    private final Reals tape;

    private final int tapeLength;

    /** The same for the errors of one stretch. The first row holds what it hands back to the point before. */
    private final Reals errors;

    private final int errorsLength;
    private final Reals handedBack;
    private final Recurrence forward;
    private final Recurrence backward;
    private final LinearStep linear;

    /** Going forward these hold u and then s, and going back s and then its errors. */
    private final Range[] states;

    /** a at each point and at the one before it. Going back, they turn into their errors. */
    private final Range nowRows;

    private final Range earlierRows;
    private final Range kickRows;

    /** x, or going back its error. */
    private final Range outputRows;

    private final Runnable force;
    private final Runnable observe;
    private final Runnable observeBack;
    private final Runnable forceBack;
    private int lastPoint;

    FilterStepper(Lanes lanes, GeneralNeuron neuron, Equations equations, int substeps) {
        n = equations.rates().length;
        width = lanes.width();
        double step = lanes.schedule().theta() / substeps;
        tape = lanes.rows(((double) lanes.periods() * lanes.schedule().period() * (substeps + 1) + 1) * (n + 1));
        tapeLength = tape.length() / (n + 1);
        errors = lanes.rows((substeps + 2) * (n + 1));
        errorsLength = errors.length() / (n + 1);
        handedBack = lanes.rows(n + 1);
        linear = new LinearStep(neuron, this::recorded, true, step);

        variables = new LaneVariables(terms, (substeps + 1) * width);
        int[] s = variables.declare(n);
        int now = variables.declare(1)[0];
        int earlier = variables.declare(1)[0];
        int kick = variables.declare(1)[0];
        int output = variables.declare(1)[0];
        states = IntStream.of(s).mapToObj(state -> variables.range(state, 1)).toArray(Range[]::new);
        nowRows = variables.range(now, 1);
        earlierRows = variables.range(earlier, 1);
        kickRows = variables.range(kick, 1);
        outputRows = variables.range(output, 1);

        int[] zero = each(i -> terms.constant(0));
        int between = terms.plus(earlier, terms.affine(0, GAMMA, terms.minus(now, earlier)));
        SymbolicStage first = new SymbolicStage(terms, equations, GAMMA * step, zero, between);
        SymbolicStage second = new SymbolicStage(terms, equations, GAMMA * step, zero, now);
        double[][] phi = IntStream.range(0, n).mapToObj(i -> rowOfPhi(first, i)).toArray(double[][]::new);
        forward = new Recurrence(phi, tapeLength);
        backward = new Recurrence(transposed(phi), errorsLength);

        int[] kicked = each(i -> terms.affine(0, i == 0 ? GAMMA : 0, kick));
        int[] y = first.correction(kicked);
        int[] u = IntStream.of(second.correction(
                        each(i -> terms.plus(kicked[i], terms.affine(0, EXTRAPOLATION, y[i])))))
                .map(terms::collected)
                .toArray();
        int[] aErrors = {terms.plus(output, pulledBack(u, now, s)), pulledBack(u, earlier, s)};
        int[] gradient = equations.writeInto(terms, s, now, equations.outputGradient());
        force = variables.assignment(s, u);
        observe = variables.assignment(new int[] {output}, equations.writeInto(terms, s, now, equations.output()));
        observeBack = variables.assignment(
                IntStream.concat(IntStream.of(s), IntStream.of(output)).toArray(),
                IntStream.of(gradient).map(slope -> terms.times(slope, output)).toArray());
        forceBack = variables.assignment(new int[] {now, earlier}, aErrors);
    }

    /** The way back from one state. Both stages have the same matrix, whose terms are all constants. */
    private double[] rowOfPhi(SymbolicStage stage, int row) {
        int[] once = stage.knownError(each(i -> terms.constant(i == row ? 1 : 0)));
        int[] twice = stage.knownError(once);
        return IntStream.range(0, n)
                .mapToDouble(j -> (1 - EXTRAPOLATION) * terms.get(once[j]).value()
                        + EXTRAPOLATION * terms.get(twice[j]).value())
                .toArray();
    }

    private double[][] transposed(double[][] matrix) {
        return IntStream.range(0, n)
                .mapToObj(j ->
                        IntStream.range(0, n).mapToDouble(i -> matrix[i][j]).toArray())
                .toArray(double[][]::new);
    }

    /** The error in a variable, from those in some functions of it. */
    private int pulledBack(int[] functions, int variable, int[] theirErrors) {
        int[] slopes = new Derivatives(terms)
                .in(variable, IntStream.of(functions).max().orElseThrow() + 1);
        return IntStream.range(0, n)
                .map(i -> terms.times(slopes[functions[i]], theirErrors[i]))
                .reduce(terms.constant(0), terms::plus);
    }

    private int[] each(IntUnaryOperator component) {
        return IntStream.range(0, n).map(component).toArray();
    }

    /** No slope depends on the first stage's state, so s stands in for it. */
    private double recorded(int point, int lane, int index) {
        int at = (point + 1) * width + lane;
        return index < 2 * n
                ? tape.get((index < n ? index : index - n) * tapeLength + at)
                : (1 - GAMMA) * tape.get(n * tapeLength + at - width) + GAMMA * tape.get(n * tapeLength + at);
    }

    @Override
    public void start(double[] state) {
        for (int i = 0; i < n; i++) {
            tape.fill(i * tapeLength, width, state[i]);
        }
        kickRows.fill(0);
    }

    @Override
    public void goOn() {
        for (int i = 0; i < n; i++) {
            tape.copy(i * tapeLength, tape, i * tapeLength + (lastPoint + 1) * width, width);
        }
    }

    @Override
    public boolean advance(Stretch stretch, Reals a, @Nullable Reals kicks, Reals x) {
        int at = (stretch.point() + 1) * width;
        int length = stretch.points() * width;
        int still = stretch.q() == 0 ? width : 0;
        tape.copy(n * tapeLength + at, a, 0, length);
        nowRows.load(a, 0, length);
        earlierRows.load(tape, n * tapeLength + at - width, length);
        if (kicks != null) {
            kickRows.load(kicks, 0, length);
        }
        force.run();
        for (int i = 0, own = at; i < n; i++, own += tapeLength) {
            states[i].store(tape, own, length);
            tape.copy(own, tape, own - width, still);
        }
        forward.run(tape, at + still, (length - still) / width, width);
        loadStates(tape, at, tapeLength, length);
        observe.run();
        outputRows.store(x, stretch.at(), length);
        lastPoint = stretch.point() + stretch.points() - 1;
        return true;
    }

    private void loadStates(Reals source, int at, int stateLength, int length) {
        for (int i = 0; i < n; i++) {
            states[i].load(source, i * stateLength + at, length);
        }
    }

    @Override
    public void retreat(Stretch stretch, Reals a, Reals xError) {
        int at = (stretch.point() + 1) * width;
        int length = stretch.points() * width;
        int still = stretch.q() == 0 ? width : 0;
        if (stretch.point() + stretch.points() > lastPoint) {
            handedBack.fill(0, handedBack.length(), 0);
        }
        nowRows.recall(tape, n * tapeLength + at, length);
        earlierRows.recall(tape, n * tapeLength + at - width, length);
        for (int i = 0; i < n; i++) {
            states[i].recall(tape, i * tapeLength + at, length);
        }
        outputRows.recall(xError, stretch.at(), length);
        observeBack.run();
        for (int i = 0, own = 0; i < n; i++, own += errorsLength) {
            errors.fill(own, width, 0);
            states[i].store(errors, own + width, length);
            errors.add(own + length, 1, handedBack, i * width, width);
        }
        backward.run(errors, length - width, (length - still) / width, -width);
        for (int i = 0, own = 0; i < n; i++, own += errorsLength) {
            // No step ends at a slot's first point, so its error goes on as it is, and none of it to u.
            handedBack.copy(i * width, errors, own + still, width);
            errors.fill(own + width, still, 0);
        }
        loadStates(errors, width, errorsLength, length);
        forceBack.run();
        int own = n * errorsLength;
        nowRows.store(a, 0, length);
        earlierRows.store(errors, own, length);
        errors.copy(own + length, handedBack, n * width, width);
        handedBack.copy(n * width, errors, own, width);
        a.add(0, 1, errors, own + width, length);
    }

    @Override
    public Tangent tangent(int lane, Tangents tangents) {
        return linear.tangent(lane, tangents);
    }

    @Override
    public double[] endState(double x) {
        return IntStream.range(0, n).mapToDouble(i -> recorded(lastPoint, 0, i)).toArray();
    }
}
