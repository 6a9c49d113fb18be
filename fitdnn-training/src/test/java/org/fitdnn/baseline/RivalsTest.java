package org.fitdnn.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.fitdnn.Fixtures.FITDNN;
import static org.fitdnn.Fixtures.settings;

import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.forecast.ForecastScore;
import org.fitdnn.training.Model;
import org.fitdnn.training.Predictor;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.fitdnn.training.SymbolErrors;
import org.junit.jupiter.api.Test;

class RivalsTest {
    private static final double[] NOISE = new Random(1).doubles(1000, -1, 1).toArray();

    private static Dataset series(Schema schema, IntFunction<double[]> input, IntFunction<double[]> target) {
        return Dataset.of(
                        schema,
                        IntStream.range(20, NOISE.length).mapToObj(input).toArray(double[][]::new),
                        IntStream.range(20, NOISE.length).mapToObj(target).toArray(double[][]::new))
                .asSeries(0);
    }

    private static Model untrained(Dataset series) {
        return FITDNN.train(settings("nodes=4 epochs=0 threads=1"), Data.of(series))
                .model();
    }

    /** Half of the second output's variance is linear, and its unit has no say. */
    @Test
    void aPolynomialIsFoundExactlyAndALinearFilterFindsItsLinearPart() {
        Dataset series = series(Schema.regression(1, 2), t -> new double[] {3 + NOISE[t]}, t ->
                new double[] {NOISE[t - 2], 1e6 * (NOISE[t - 1] + 3 * NOISE[t] * NOISE[t - 1] * NOISE[t - 4])});
        Model model = untrained(series);
        assertThat(new Polynomial(model, series, 5, false).score(series).nmseByOutput())
                .containsExactly(new double[] {0, 0}, within(1e-12));
        assertThat(new Polynomial(model, series, 5, true).score(series).nmse().orElseThrow())
                .isCloseTo(0.25, within(0.03));
    }

    @Test
    void aLinearFilterTellsTheInnerSymbolsApart() {
        IntUnaryOperator symbol = t -> (int) (2 + 2 * NOISE[t]);
        Dataset series = series(
                Schema.classification(1, List.of("0", "1", "2", "3")),
                t -> new double[] {symbol.applyAsInt(t) + 0.5 * symbol.applyAsInt(t - 1)},
                t -> IntStream.range(0, 4)
                        .mapToDouble(k -> k == symbol.applyAsInt(t) ? 1 : 0)
                        .toArray());
        assertThat(new Polynomial(untrained(series), series, 6, true)
                        .score(series)
                        .symbolErrors()
                        .orElseThrow()
                        .symbols())
                .isEqualTo(new SymbolErrors.Rate(0, series.size() - 30));
    }

    @Test
    void aFilterContinuesASineTwoStepsAhead() {
        Dataset series = series(Schema.regression(1, 1), t -> new double[] {Math.sin(1.3 * t)}, t ->
                new double[] {Math.sin(1.3 * (t + 2))});
        Predictor forecaster = new Polynomial(untrained(series), series, 2, true).forecaster(2);
        assertThat(ForecastScore.measure(forecaster, series, 2, 30, 100).nrmse()[99])
                .isCloseTo(0, within(1e-6));
    }

    @Test
    void theReservoirBeatsAPlainGridOnItsOwnFibres() {
        Settings settings = settings("task=narma10:train=1200,test=600 nodes=12 delays=13,109 threads=1");
        Data data = FITDNN.load(settings);
        Run run = FITDNN.train(settings.with("epochs", 0), data);
        Rivals rivals = Rivals.of(FITDNN, List.of(run.model()), data, OptionalInt.empty());
        double plain = Stream.of("0.03", "0.3")
                .flatMap(input -> Stream.of("0.7", "1.15")
                        .map(loop -> settings("baseline=reservoir input-gain=" + input + " loop-gain=" + loop)))
                .mapToDouble(gains -> FITDNN.train(settings.with(gains), data)
                        .test()
                        .orElseThrow()
                        .nmse()
                        .orElseThrow())
                .min()
                .orElseThrow();
        assertThat(rivals.row("reservoir").orElseThrow().score().mean()).isLessThan(0.8 * plain);
        Rivals.Result network = rivals.rows().get(0).results().get(0);
        assertThat(network.score()).isCloseTo(run.test().orElseThrow().nmse().orElseThrow(), withinPercentage(1e-6));
        assertThat(List.of(network.weights(), network.multiplyAdds(), network.loopMultiplyAdds()))
                .containsExactly(24L + 24 + 12 + 13, 24L, 24L);
        assertThat(rivals.winners()).extracting(Rivals.Row::name).containsExactly("reservoir", "polynomial", "linear");
    }
}
