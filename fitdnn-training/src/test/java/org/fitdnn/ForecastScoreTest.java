package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.NumericalException;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.forecast.FreeRun;
import org.fitdnn.training.Predictor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Free runs on a ramp u = row, where every error is known. */
class ForecastScoreTest {
    private static final int ROWS = 1000;
    private static final double SPREAD = Math.sqrt((ROWS * ROWS - 1) / 12.0);

    private static Dataset ramp(int horizon, int... starts) {
        double[][] rows = IntStream.range(0, ROWS + horizon)
                .mapToObj(row -> new double[] {row})
                .toArray(double[][]::new);
        return Dataset.of(
                        Schema.regression(1, 1),
                        Stream.of(rows).limit(ROWS).toArray(double[][]::new),
                        Stream.of(rows).skip(horizon).toArray(double[][]::new))
                .asSeries(starts);
    }

    /** Applies one map to each input, and feeds an output back a horizon later. */
    private static final class Mapping implements Predictor {
        final List<double[][]> histories = new ArrayList<>();
        private final List<double[]> outputs = new ArrayList<>();
        private final int horizon;
        private final DoubleUnaryOperator map;

        Mapping(int horizon, DoubleUnaryOperator map) {
            this.horizon = horizon;
            this.map = map;
        }

        private double[] step(double[] input) {
            outputs.add(new double[] {map.applyAsDouble(input[0])});
            return outputs.get(outputs.size() - 1);
        }

        @Override
        public double[][] next(double[][] inputs) {
            histories.add(inputs);
            return Stream.of(inputs).map(this::step).toArray(double[][]::new);
        }

        @Override
        public double[][] forecast(int steps) {
            return IntStream.range(0, steps)
                    .mapToObj(each -> step(outputs.get(outputs.size() - horizon)))
                    .toArray(double[][]::new);
        }

        @Override
        public void reset() {
            outputs.clear();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aBiasAddsUpOnceInEachHorizon(int horizon) {
        Mapping biased = new Mapping(horizon, u -> u + horizon + 10);
        ForecastScore score = ForecastScore.measure(biased, ramp(horizon, 0), horizon, 20, 60);

        double[] expected = IntStream.range(0, 60)
                .mapToDouble(step -> 10 * (step / horizon + 1) / SPREAD)
                .toArray();
        assertThat(score.nrmse()).containsExactly(expected, within(1e-12));
        assertThat(score.validSteps()).as("0.4 spreads are 115.5").isEqualTo(11 * horizon);
        assertThat(score.runs()).hasSize(50);
        assertThat(score.warning()).isEmpty();
        double[][] known = biased.histories.get(0);
        assertThat(score.runs().get(0).truth()[0]).containsExactly(known[known.length - 1][0] + 1);
    }

    @Test
    void aRunStaysInItsSequenceAndFollowsItsWashout() {
        Mapping exact = new Mapping(1, u -> u + 1);
        ForecastScore score = ForecastScore.measure(exact, ramp(1, 0, 100, 130, 900), 1, 20, 50);

        assertThat(score.validSteps()).isEqualTo(50);
        assertThat(exact.histories).allSatisfy(known -> {
            double last = known[known.length - 1][0] + 49;
            assertThat(known.length).isGreaterThan(20);
            assertThat(List.of(100, 130, 900, ROWS)).noneMatch(start -> known[0][0] < start && start <= last);
        });
        assertThat(exact.histories.stream().map(known -> known[0][0])).contains(0.0, 900.0);
    }

    @Test
    void theLongestRunEndsWithTheLastTarget() {
        ForecastScore score = ForecastScore.measure(new Mapping(2, u -> u + 2), ramp(2, 0), 2, 20, 980);

        assertThat(score.runs()).hasSize(1);
        assertThat(score.typicalRun().outputs()[979]).containsExactly(ROWS + 1);
        assertThatThrownBy(() -> ForecastScore.measure(new Mapping(2, u -> u + 2), ramp(2, 0), 2, 20, 981))
                .hasMessageContaining("room for a free run of 980 steps");
    }

    @ParameterizedTest
    @ValueSource(strings = {"throws", "NaN", "1e9"})
    void aRunThatDivergesCountsInEveryFigure(String how) {
        Mapping failing = new Mapping(1, u -> {
            if (u >= 700 && how.equals("throws")) {
                throw new NumericalException("diverged");
            }
            return u >= 700 ? Double.parseDouble(how) : u + 1;
        });
        ForecastScore score = ForecastScore.measure(failing, ramp(1, 0), 1, 20, 100);

        long late = failing.histories.stream()
                .filter(known -> known[known.length - 1][0] + 99 >= 700)
                .count();
        assertThat(late).isBetween(1L, 49L);
        assertThat(score.divergedRuns()).isEqualTo(late);
        assertThat(score.nrmse()[99]).isCloseTo(FreeRun.DIVERGED_ERROR * Math.sqrt(late / 50.0), within(1e-12));
        assertThat(score.runs()).allMatch(run -> run.validSteps() == run.outputs().length);
        assertThat(score.warning().orElseThrow()).startsWith(late + " of 50 free runs diverge");
    }
}
