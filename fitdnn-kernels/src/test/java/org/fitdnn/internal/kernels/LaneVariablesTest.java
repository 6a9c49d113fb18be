package org.fitdnn.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.BooleanSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LaneVariablesTest {
    private static final int WIDTH = 32;

    private final Terms terms = new Terms();
    private final LaneVariables variables = new LaneVariables(terms, WIDTH);
    private final int[] both = variables.declare(2);
    private final int x = both[0];
    private final int y = both[1];

    private void set(int variable, IntToDoubleFunction value) {
        Reals row = new VectorReals(WIDTH);
        IntStream.range(0, WIDTH).forEach(lane -> row.set(lane, value.applyAsDouble(lane)));
        variables.range(variable, 1).load(row, 0);
    }

    private void expect(int variable, IntToDoubleFunction value) {
        Reals row = new VectorReals(WIDTH);
        variables.range(variable, 1).store(row, 0);
        assertThat(IntStream.range(0, WIDTH).mapToDouble(row::get).toArray())
                .containsExactly(IntStream.range(0, WIDTH).mapToDouble(value).toArray(), within(1e-5));
    }

    @ParameterizedTest
    @EnumSource(
            names = {"CONSTANT", "DRIVE", "STATE", "PARAMETER"},
            mode = EnumSource.Mode.EXCLUDE)
    void eachOperationIsThatOfFloat64(Operation operation) {
        IntToDoubleFunction left = lane -> (lane + 1) / 32.0;
        IntToDoubleFunction right = lane -> operation == Operation.OVER ? lane + 1 : lane % 3 / 2.0;
        set(x, left);
        set(y, right);
        variables
                .assignment(new int[] {x}, new int[] {terms.of(operation, x, operation.operands() > 1 ? y : x)})
                .run();
        expect(x, lane -> operation.apply(left.applyAsDouble(lane), right.applyAsDouble(lane)));
    }

    @Test
    void aLongAssignmentReadsOnlyTheOldValues() {
        int sum = y;
        for (int i = 0; i < 100; i++) {
            sum = terms.plus(sum, i == 50 ? terms.of(Operation.SIN, y) : x);
        }
        set(x, lane -> 1.0 / 128);
        set(y, lane -> lane / 32.0);
        variables.assignment(both, new int[] {sum, x}).run();
        expect(x, lane -> lane / 32.0 + Math.sin(lane / 32.0) + 99.0 / 128);
        expect(y, lane -> 1.0 / 128);
    }

    @Test
    void anIterationEndsWithItsSlowestLaneOrGivesUp() {
        int[] state = variables.declare(2);
        int count = terms.plus(state[0], state[1]);
        int[] next = {count, terms.of(Operation.ABOVE, terms.times(x, x), count)};
        BooleanSupplier countToSquare =
                variables.iteration(state, new int[] {terms.constant(0), terms.constant(1)}, next, 16);
        set(x, lane -> 1 + lane % 4);
        assertThat(countToSquare.getAsBoolean()).isTrue();
        expect(state[0], lane -> Math.pow(1 + lane % 4, 2));
        set(x, lane -> lane == 20 ? 5 : 1);
        assertThat(countToSquare.getAsBoolean()).isFalse();
    }
}
