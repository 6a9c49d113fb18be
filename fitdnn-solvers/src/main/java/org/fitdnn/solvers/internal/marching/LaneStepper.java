package org.fitdnn.solvers.internal.marching;

import static org.fitdnn.solvers.internal.marching.GeneralStepper.EXTRAPOLATION;
import static org.fitdnn.solvers.internal.marching.GeneralStepper.GAMMA;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.solver.Tangents;
import org.fitdnn.internal.kernels.LaneVariables;
import org.fitdnn.internal.kernels.LaneVariables.Range;
import org.fitdnn.internal.kernels.Reals;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;
import org.fitdnn.solvers.internal.engine.Lanes;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The implicit rule of {@link GeneralStepper} for a neuron that states its equations. The step and its transpose are
 * written out as terms, and compiled for whole vectors of lanes in float32.
 */
final class LaneStepper implements Stepper {
    /** Longer formulas take too long to compile. */
    private static final int MOST_TERMS = 1000;

    private static final Logger LOG = LoggerFactory.getLogger(LaneStepper.class);
    /** The sizes of the devices that the log has called too large, so that it does so once. */
    private static final Set<Integer> NAMED = ConcurrentHashMap.newKeySet();

    /** Adding and then taking away this much flushes what has decayed to 0, before it turns subnormal and slow. */
    private static final double TINY = 1e-14;

    private final Terms terms = new Terms();
    private final Equations equations;
    private final LaneVariables variables;
    private final int n;
    private final int width;
    private final double factor;
    private final double lastCorrection;

    /** A point's record is s and the first stage's y and a. The a of the point before is kept beside it. */
    private final int[] s;

    private final int[] y;
    private final int between;
    private final int earlier;
    private final Range record;
    private final int recordLength;
    private final Reals tape;
    private final LinearStep linear;

    /** What comes in and goes out at a point. On the way back, x is its error and a turns into its own. */
    private final int now;

    private final int kick;
    private final int output;
    private final Range nowRow;
    private final Range kickRow;
    private final Range outputRow;

    /** The errors in s and in the point's a that the later points have handed back. */
    private final int[] errors;

    private final Range errorRows;

    /** The statements for a slot's first point, where no time passes, and for the others. */
    private final Runnable jump;

    private final Runnable jumpBack;
    private final List<BooleanSupplier> iterations = new ArrayList<>();
    private final Runnable step;
    private final Runnable stepBack;
    private int lastPoint;

    LaneStepper(Lanes lanes, GeneralNeuron neuron, Equations equations, int substeps, double precision) {
        this.equations = equations;
        n = equations.rates().length;
        width = lanes.width();
        factor = GAMMA * lanes.schedule().theta() / substeps;
        lastCorrection = Math.sqrt(precision);
        variables = new LaneVariables(terms, width);
        s = variables.declare(n);
        y = variables.declare(n);
        between = variables.declare(1)[0];
        earlier = variables.declare(1)[0];
        now = variables.declare(1)[0];
        kick = variables.declare(1)[0];
        output = variables.declare(1)[0];
        errors = variables.declare(n + 1);
        record = variables.range(s[0], 2 * n + 1);
        recordLength = (2 * n + 1) * width;
        tape = lanes.rows((double) lanes.periods() * lanes.schedule().period() * (substeps + 1) * (2 * n + 1));
        linear = new LinearStep(
                neuron,
                (point, lane, index) -> tape.get(point * recordLength + index * width + lane),
                true,
                lanes.schedule().theta() / substeps);
        nowRow = variables.range(now, 1);
        kickRow = variables.range(kick, 1);
        outputRow = variables.range(output, 1);
        errorRows = variables.range(errors[0], n + 1);
        jump = variables.assignment(new int[] {earlier, output}, new int[] {now, outputAt(s)});
        step = writeStep();
        jumpBack = writeWayBack(false);
        stepBack = writeWayBack(true);
    }

    /** The neuron's equations, if this stepper can take them. */
    static Optional<Equations> equationsOf(Neuron neuron) {
        return (neuron instanceof Equations.Holder holder ? holder.equations() : Optional.<Equations>empty())
                .filter(equations -> equations.rates().length > 0 && isSmall(equations));
    }

    private static boolean isSmall(Equations equations) {
        int terms = equations.terms().size();
        boolean small = terms <= MOST_TERMS;
        if (!small && NAMED.add(terms)) {
            LOG.info(
                    "This device has {} terms, so it is stepped sample by sample, which is slower. Batches take up to {}",
                    terms,
                    MOST_TERMS);
        }
        return small;
    }

    private Runnable writeStep() {
        int stageDrive = terms.plus(earlier, terms.affine(0, GAMMA, terms.minus(now, earlier)));
        int[] first = solve(s, kicked(s), stageDrive);
        int[] second = solve(
                first,
                kicked(each(i -> terms.plus(s[i], terms.affine(0, EXTRAPOLATION, terms.minus(first[i], s[i]))))),
                now);
        return variables.assignment(
                join(s, y, new int[] {between, earlier, output}),
                join(each(i -> flushed(second[i])), first, new int[] {stageDrive, now, outputAt(second)}));
    }

    private int[] kicked(int[] state) {
        return each(i -> i == 0 ? terms.plus(state[i], terms.affine(0, GAMMA, kick)) : state[i]);
    }

    /** The terms of a stage's solution. A lane that has converged stands still, so that it owes nothing to the others. */
    private int[] solve(int[] guess, int[] known, int a) {
        if (equations.isLinearInStates()) {
            int[] correction = new SymbolicStage(terms, equations, factor, guess, a).correction(known);
            return each(i -> terms.plus(guess[i], correction[i]));
        }
        int[] state = variables.declare(n);
        int[] open = variables.declare(1);
        int[] correction = new SymbolicStage(terms, equations, factor, state, a).correction(known);
        int[] next = each(i -> terms.plus(state[i], terms.times(open[0], correction[i])));
        int large = IntStream.range(0, n)
                .map(i -> terms.of(
                        Operation.ABOVE,
                        terms.of(Operation.ABS, correction[i]),
                        terms.affine(lastCorrection, lastCorrection, terms.of(Operation.ABS, next[i]))))
                .reduce(terms.constant(0), terms::plus);
        int stillOpen = terms.of(Operation.ABOVE, terms.times(open[0], large), terms.constant(0));
        iterations.add(variables.iteration(
                join(state, open),
                join(guess, new int[] {terms.constant(1)}),
                join(next, new int[] {stillOpen}),
                ImplicitStage.MOST_ITERATIONS));
        return state;
    }

    private Runnable writeWayBack(boolean timePasses) {
        int[] gradient = equations.writeInto(terms, s, now, equations.outputGradient());
        int[] error = each(i -> terms.plus(errors[i], terms.times(gradient[i], output)));
        int aError = terms.plus(errors[n], terms.times(gradient[n], output));
        int[] targets = join(errors, new int[] {now});
        if (!timePasses) {
            return variables.assignment(targets, join(error, new int[] {terms.constant(0), aError}));
        }
        SymbolicStage second = new SymbolicStage(terms, equations, factor, s, now);
        SymbolicStage first = new SymbolicStage(terms, equations, factor, y, between);
        int[] secondError = second.knownError(error);
        int[] firstError = first.knownError(each(i -> terms.affine(0, EXTRAPOLATION, secondError[i])));
        int betweenError = first.driveError(firstError);
        return variables.assignment(
                targets,
                join(
                        each(i ->
                                flushed(terms.plus(terms.affine(0, 1 - EXTRAPOLATION, secondError[i]), firstError[i]))),
                        new int[] {
                            terms.affine(0, 1 - GAMMA, betweenError),
                            terms.plus(
                                    terms.plus(aError, second.driveError(secondError)),
                                    terms.affine(0, GAMMA, betweenError))
                        }));
    }

    private int outputAt(int[] state) {
        return equations.writeInto(terms, state, now, equations.output())[0];
    }

    private int flushed(int term) {
        return terms.minus(terms.plus(term, terms.constant(TINY)), terms.constant(TINY));
    }

    private int[] each(IntUnaryOperator component) {
        return IntStream.range(0, n).map(component).toArray();
    }

    private static int[] join(int[]... parts) {
        return Stream.of(parts).flatMapToInt(IntStream::of).toArray();
    }

    @Override
    public void start(double[] state) {
        for (int i = 0; i < n; i++) {
            variables.range(s[i], 1).fill(state[i]);
        }
        kickRow.fill(0);
    }

    @Override
    public void goOn() {
        record.load(tape, lastPoint * recordLength);
    }

    @Override
    public boolean advance(Stretch stretch, Reals a, @Nullable Reals kicks, Reals x) {
        for (int i = 0; i < stretch.points(); i++) {
            nowRow.load(a, i * width);
            if (stretch.q() + i == 0) {
                jump.run();
            } else {
                if (kicks != null) {
                    kickRow.load(kicks, i * width);
                }
                for (int stage = 0; stage < iterations.size(); stage++) {
                    if (!iterations.get(stage).getAsBoolean()) {
                        return false;
                    }
                }
                step.run();
            }
            lastPoint = stretch.point() + i;
            record.store(tape, lastPoint * recordLength);
            outputRow.store(x, stretch.at() + i * width);
        }
        return true;
    }

    @Override
    public void retreat(Stretch stretch, Reals a, Reals xError) {
        for (int i = stretch.points() - 1; i >= 0; i--) {
            if (stretch.point() + i == lastPoint) {
                errorRows.fill(0);
            }
            record.recall(tape, (stretch.point() + i) * recordLength, recordLength);
            nowRow.load(a, i * width);
            outputRow.load(xError, stretch.at() + i * width);
            (stretch.q() + i == 0 ? jumpBack : stepBack).run();
            nowRow.store(a, i * width);
        }
    }

    @Override
    public Tangent tangent(int lane, Tangents tangents) {
        return linear.tangent(lane, tangents);
    }

    @Override
    public double[] endState(double x) {
        return IntStream.range(0, n)
                .mapToDouble(i -> tape.get(lastPoint * recordLength + i * width))
                .toArray();
    }
}
