package org.fitdnn.internal.kernels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.LaneCompiler.Instruction;
import org.fitdnn.internal.kernels.LaneCompiler.Pass;
import org.fitdnn.internal.kernels.LaneCompiler.Store;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;

/**
 * Variables with a float32 value in each lane, and compiled statements that give them the values of terms. A variable is a
 * term too. It needs the vector kernels, and serves one thread.
 */
public final class LaneVariables {
    /** In a longer loop the JIT gives up on keeping vectors in registers. */
    private static final int MOST_INSTRUCTIONS = 32;

    private static final Elementwise ELEMENTWISE = Kernels.elementwise();

    private final Terms terms;
    private final int width;

    /** The row of each term that has one. */
    private final Map<Integer, Integer> rows = new HashMap<>();

    private float[] values = new float[0];

    public LaneVariables(Terms terms, int width) {
        this.terms = terms;
        this.width = width;
    }

    /** So many new variables. Those that are declared one after another can be copied as one. */
    public int[] declare(int count) {
        int[] variables = new int[count];
        for (int i = 0; i < count; i++) {
            variables[i] = terms.state(rows.size());
            rowOf(variables[i]);
        }
        return variables;
    }

    /** A variable and those declared after it, as a range that can be copied. */
    public Range range(int variable, int count) {
        return new Range(rowOf(variable) * width, count * width);
    }

    /** The rows of some variables. */
    public final class Range {
        private final int at;
        private final int length;

        private Range(int at, int length) {
            this.at = at;
            this.length = length;
        }

        public void load(Reals source, int from) {
            load(source, from, length);
        }

        /** Only the first values. */
        public void load(Reals source, int from, int count) {
            System.arraycopy(Objects.requireNonNull(source.floats()), from, values, at, count);
        }

        /** See {@link Reals#recall}. */
        public void recall(Reals source, int from, int count) {
            VectorReals.recall(Objects.requireNonNull(source.floats()), from, values, at, count);
        }

        public void store(Reals target, int to) {
            store(target, to, length);
        }

        /** Only the first values. */
        public void store(Reals target, int to, int count) {
            System.arraycopy(values, at, Objects.requireNonNull(target.floats()), to, count);
        }

        public void fill(double value) {
            Arrays.fill(values, at, at + length, (float) value);
        }
    }

    private int rowOf(int term) {
        int row = rows.computeIfAbsent(term, fresh -> rows.size());
        if (values.length <= row * width) {
            values = Arrays.copyOf(values, 2 * (row + 1) * width);
        }
        if (terms.get(term).operation() == Operation.CONSTANT) {
            Arrays.fill(values, row * width, (row + 1) * width, (float)
                    terms.get(term).value());
        }
        return row;
    }

    /** Gives the variables the values of these terms, all at once. */
    public Runnable assignment(int[] variables, int[] results) {
        Pass[] passes = passes(marked(terms.neededFor(results)), variables, results, List.of());
        return () -> run(passes);
    }

    /**
     * Gives the variables their first values, and then their next ones until the last variable is 0 in all lanes. What does
     * not depend on them is computed once. It returns false if that takes more than so many rounds.
     */
    public BooleanSupplier iteration(int[] variables, int[] first, int[] next, int mostRounds) {
        Set<Integer> varying = new HashSet<>(IntStream.of(variables).boxed().toList());
        List<Integer> repeated = new ArrayList<>();
        for (int term : marked(terms.neededFor(next))) {
            if (varying.contains(terms.get(term).left())
                    || varying.contains(terms.get(term).right())) {
                varying.add(term);
                repeated.add(term);
            }
        }
        List<Integer> once = new ArrayList<>(marked(terms.neededFor(
                IntStream.concat(IntStream.of(first), IntStream.of(next)).toArray())));
        once.removeAll(varying);
        Pass[] prelude = passes(
                once,
                variables,
                first,
                IntStream.concat(IntStream.of(next), operandsOf(repeated))
                        .boxed()
                        .toList());
        Pass[] round = passes(repeated, variables, next, List.of());
        int flags = rowOf(variables[variables.length - 1]) * width;
        float[] zeros = new float[width];
        return () -> {
            run(prelude);
            for (int rounds = 0; rounds < mostRounds; rounds++) {
                run(round);
                if (Arrays.equals(values, flags, flags + width, zeros, 0, width)) {
                    return true;
                }
            }
            return false;
        };
    }

    private void run(Pass[] passes) {
        for (Pass pass : passes) {
            pass.run(values);
        }
    }

    /** The marked terms that are operations, in order. */
    private List<Integer> marked(boolean[] marks) {
        return IntStream.range(0, marks.length)
                .filter(term -> marks[term] && terms.get(term).operation().operands() > 0)
                .boxed()
                .toList();
    }

    private IntStream operandsOf(List<Integer> operations) {
        return operations.stream().map(terms::get).flatMapToInt(term -> IntStream.of(term.left(), term.right()));
    }

    /** Cuts the work into loops, with a call between them wherever a function cannot be compiled. */
    private Pass[] passes(List<Integer> work, int[] variables, int[] results, List<Integer> usedLater) {
        List<Pass> passes = new ArrayList<>();
        Set<Integer> pending = new HashSet<>(work);
        List<Integer> left = new ArrayList<>(work);
        do {
            left = takeReady(left, pending, passes);
            List<Integer> loop = new ArrayList<>();
            for (int term : left) {
                if (loop.size() < MOST_INSTRUCTIONS
                        && LaneCompiler.canCompile(terms.get(term).operation())
                        && isReady(term, pending)) {
                    loop.add(term);
                    pending.remove(term);
                }
            }
            left.retainAll(pending);
            Set<Integer> kept = new HashSet<>(usedLater);
            operandsOf(left).forEach(kept::add);
            List<Store> stores = new ArrayList<>();
            for (int i = 0; i < results.length; i++) {
                if (left.isEmpty()) {
                    stores.add(new Store(rowOf(variables[i]), rowOf(results[i])));
                } else {
                    kept.add(results[i]);
                }
            }
            loop.stream().filter(kept::contains).forEach(term -> stores.add(new Store(rowOf(term), rowOf(term))));
            if (!stores.isEmpty()) {
                passes.add(LaneCompiler.compile(new LaneCompiler.Loop(
                        loop.stream().map(this::instruction).toList(), stores, width)));
            }
        } while (!left.isEmpty());
        return passes.toArray(Pass[]::new);
    }

    /** Adds the calls whose operands are there, and returns the other terms. */
    private List<Integer> takeReady(List<Integer> work, Set<Integer> pending, List<Pass> passes) {
        List<Integer> others = new ArrayList<>();
        for (int term : work) {
            if (!LaneCompiler.canCompile(terms.get(term).operation()) && isReady(term, pending)) {
                passes.add(new Call(instruction(term), width));
                pending.remove(term);
            } else {
                others.add(term);
            }
        }
        return others;
    }

    private boolean isReady(int term, Set<Integer> pending) {
        return !pending.contains(terms.get(term).left())
                && !pending.contains(terms.get(term).right());
    }

    private Instruction instruction(int number) {
        Terms.Term term = terms.get(number);
        return new Instruction(term.operation(), rowOf(number), rowOf(term.left()), rowOf(term.right()));
    }

    /** A function of whole rows: by a kernel if there is one, and otherwise lane by lane. */
    private static final class Call extends Pass {
        private final Instruction instruction;
        private final int width;

        Call(Instruction instruction, int width) {
            this.instruction = instruction;
            this.width = width;
        }

        @Override
        void run(float[] rows) {
            int to = instruction.row() * width;
            int left = instruction.left() * width;
            switch (instruction.operation()) {
                case SIN -> ELEMENTWISE.sin(rows, left, rows, to, width);
                case COS -> ELEMENTWISE.cos(rows, left, rows, to, width);
                case TANH -> ELEMENTWISE.tanh(rows, left, rows, to, width);
                case EXP -> ELEMENTWISE.exp(rows, left, rows, to, width);
                default -> {
                    for (int lane = 0, right = instruction.right() * width; lane < width; lane++) {
                        rows[to + lane] = (float) instruction.operation().apply(rows[left + lane], rows[right + lane]);
                    }
                }
            }
        }
    }
}
