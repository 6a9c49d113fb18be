package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.api.schedule.Parameters;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.solvers.internal.control.OutputError;
import org.fitdnn.training.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResolutionTest {
    private static final int STEPS = 120;

    /** Smooth inputs make the nodes nearly alike, and noise in the target then makes a ridge read-out large. */
    @ParameterizedTest
    @CsvSource({"solver=collocation, 5e-5", "solver=trapezoid, 5e-3", "neuron=soa, 5e-3"})
    void aLargeReadoutDoesNotAmplifyTheSolversError(String choice, double allowed) {
        RandomStream random = new RandomStream(1);
        double[][] inputs = IntStream.range(0, STEPS)
                .mapToObj(t -> new double[] {Math.sin(0.3 * t), Math.cos(0.11 * t)})
                .toArray(double[][]::new);
        double[][] targets = IntStream.range(0, STEPS)
                .mapToObj(t -> new double[] {inputs[t][0] * inputs[t][1] + 0.1 * random.nextGaussian()})
                .toArray(double[][]::new);
        Dataset series = Dataset.of(Schema.regression(2, 1), inputs, targets).asSeries(0);
        Model model = Fixtures.FITDNN
                .train(
                        Fixtures.settings(choice + " baseline=reservoir nodes=16 ridge=1e-9 washout=5 threads=1"),
                        Data.of(series))
                .model();

        ScheduleSolution exact = Fixtures.FITDNN
                .configure(model, Fixtures.settings("solver=adaptive tolerance=1e-9"))
                .solver()
                .run(model.equationOf(List.of(inputs), 0));
        double[][] outputs = Fixtures.FITDNN.predict(model, series);
        double meanSquare = IntStream.range(0, STEPS)
                .mapToDouble(t -> model.targetScaling().apply(outputs[t])[0] - exact.output(t)[0])
                .map(error -> error * error)
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(meanSquare)).isLessThan(allowed);
    }

    @Test
    void aSaturatedSoftmaxDoesNotHideTheSolversError() {
        Model model = Fixtures.FITDNN
                .train(Fixtures.settings("samples=20 nodes=8 loops=2 epochs=0 threads=1"))
                .model();
        Parameters weights = model.scheduled().parameters().copy();
        CommonOps_DDRM.scale(1e4, weights.output());
        weights.output().set(0, 8, 1e6);
        ScheduleEquation equation = model.withScheduled(model.scheduled().withParameters(weights))
                .equationOf(List.of(new double[model.schedule().inputs()]), 0);
        ScheduleSolution coarse =
                Fixtures.FITDNN.catalog().create(Solver.class, "step").run(equation);
        ScheduleSolution fine = model.solver().run(equation);

        assertThat(coarse.output(0)).isEqualTo(fine.output(0));
        assertThat(OutputError.isWithin(coarse, fine, 1e-5)).isFalse();
    }
}
