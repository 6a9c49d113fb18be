package org.fitdnn.neurons.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.IntSummaryStatistics;
import java.util.Random;
import java.util.stream.IntStream;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;

/** Twelve oscillators, each coupled to all: s_i′ = Σ_j sin(s_i − 2 s_j + a), and x = Σ_i s_i′. */
class CompilerTest {
    private static final int STATES = 12;

    private final Terms terms = Compiler.newTerms();
    private final int[] rates = IntStream.range(0, STATES)
            .map(i -> IntStream.range(0, STATES)
                    .map(j ->
                            terms.plus(terms.plus(terms.state(i), terms.affine(0, -2, terms.state(j))), terms.drive()))
                    .map(phase -> terms.of(Operation.SIN, phase))
                    .reduce(terms.constant(0), terms::plus))
            .toArray();
    private final int output = IntStream.of(rates).reduce(terms.constant(0), terms::plus);

    @Test
    void noMethodIsTooLongForHotSpotToCompile() {
        IntSummaryStatistics offsets = new IntSummaryStatistics();
        new ClassReader(Compiler.classFile(new Equations(terms, rates, output))) {
            @Override
            protected void readBytecodeInstructionOffset(int offset) {
                offsets.accept(offset);
            }
        }.accept(new ClassWriter(0), 0);
        assertThat(offsets.getCount()).isGreaterThan(8000);
        assertThat(offsets.getMax()).isLessThan(8000);
    }

    @Test
    void formulasThatSpanSeveralMethodsKeepTheirValues() {
        double[] s = new Random(1).doubles(STATES).toArray();
        double a = 0.3;
        double[] rate = new double[STATES];
        double[] jacobian = new double[STATES * (STATES + 1)];
        for (int i = 0; i < STATES; i++) {
            for (int j = 0; j < STATES; j++) {
                double phase = s[i] - 2 * s[j] + a;
                rate[i] += Math.sin(phase);
                jacobian[i * (STATES + 1) + i] += Math.cos(phase);
                jacobian[i * (STATES + 1) + j] -= 2 * Math.cos(phase);
                jacobian[i * (STATES + 1) + STATES] += Math.cos(phase);
            }
        }
        Compiled neuron = Compiler.of(terms, rates, output).neuron(new double[0], s, Compiled.Description.NONE);
        double[] foundRate = new double[rate.length];
        double[] foundJacobian = new double[jacobian.length];
        neuron.rate(s, a, foundRate);
        neuron.rateJacobian(s, a, foundJacobian);
        assertThat(foundRate).containsExactly(rate, within(1e-12));
        assertThat(foundJacobian).containsExactly(jacobian, within(1e-12));
        assertThat(neuron.output(s, a))
                .isCloseTo(IntStream.range(0, STATES).mapToDouble(i -> rate[i]).sum(), within(1e-12));
    }
}
