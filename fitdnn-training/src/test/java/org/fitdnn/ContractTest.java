package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.network.DelayEquation;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.Nonlinearity;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.Solution;
import org.fitdnn.api.solver.Solver;
import org.fitdnn.api.training.DelayStrategy;
import org.fitdnn.api.training.Optimizer;
import org.fitdnn.contract.Check;
import org.fitdnn.contract.Contracts;
import org.fitdnn.contract.PluginContract;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every built-in passes the kit that plug-ins inherit, and the kit finds what is wrong with a bad one. */
class ContractTest extends PluginContract {
    @Override
    protected Fitdnn fitdnn() {
        return Fixtures.FITDNN;
    }

    @Override
    protected List<String> plugins() {
        Map<String, String> withArguments = Map.of(
                "list",
                "list:3,7",
                "measured",
                "measured:spline=-2;2;0;1;3;2;2",
                "device",
                "device:../devices/mems.toml",
                "equations",
                "equations:../devices/mems.toml",
                "lab",
                "lab:../devices/lab.toml",
                "file",
                "file:src/test/resources/delays.txt");
        return Stream.concat(
                        fitdnn().catalog().factories().keySet().stream()
                                .map(id -> withArguments.getOrDefault(id.name(), id.name())),
                        Stream.of("expr:0.9*sin(a+0.2)^2"))
                .distinct()
                .toList();
    }

    private static <T> FitdnnModule module(Class<T> kind, String name, Function<Arguments, T> constructor) {
        return new FitdnnModule() {
            @Override
            protected void configure() {
                register(kind, name, "for a test", constructor, Parameter.integer("substeps", 8, ""));
            }
        };
    }

    private static <T> String failures(Class<T> kind, T plugin) {
        return Contracts.of(Fitdnn.create(module(kind, "bad", none -> plugin)), "bad").stream()
                .flatMap(check -> check.run().stream())
                .collect(Collectors.joining("\n"));
    }

    @Test
    void aWrongDerivativeIsFoundAndPlaced() {
        assertThat(failures(Neuron.class, new Nonlinearity() {
                    @Override
                    public double value(double a) {
                        return Math.sin(a);
                    }

                    @Override
                    public double derivative(double a) {
                        return Math.cos(a) * (a > 2 ? 1.01 : 1);
                    }
                }))
                .contains("derivative", "at a = 2.0");
    }

    @Test
    void otherFaultsAreFound() {
        assertThat(failures(Neuron.class, (Nonlinearity) Math::log)).contains("NaN");
        assertThat(failures(Neuron.class, (Nonlinearity) a -> Math.random())).contains("from call to call");
        assertThat(failures(DelayStrategy.class, (nodes, loops, fold, random) -> List.of(2 * nodes)))
                .contains("from 1 to 199");
        assertThat(failures(Optimizer.class, (step, weights, gradient, state, from, to) -> weights[0] += 1))
                .contains("took w");
        assertThat(failures(Solver.class, new Solver() {
                    @Override
                    public Solution solve(DelayEquation equation) {
                        return Fixtures.solver("etd2").solve(equation);
                    }

                    @Override
                    public OptionalInt order() {
                        return OptionalInt.of(2);
                    }
                }))
                .contains("which is order 0");
    }

    /** Right for the paper's case; elsewhere it has the adjoint, or else the float32 form, of the map. */
    private record RightOnPaperOnly(boolean wrongAdjoint) implements ScheduleSolver {
        private static Solver of(Schedule schedule, boolean wrong) {
            return Fixtures.solver(wrong && !schedule.isPaper() ? "map" : "step");
        }

        @Override
        public ScheduleSolution run(ScheduleEquation equation) {
            ScheduleSolution right = Fixtures.solver("step").run(equation);
            return new ScheduleSolution() {
                @Override
                public ScheduleEquation equation() {
                    return equation;
                }

                @Override
                public double x(int neuron, int slot, double fraction) {
                    return right.x(neuron, slot, fraction);
                }

                @Override
                public ScheduleSensitivity adjoint(List<double[]> errors) {
                    return of(equation.schedule(), wrongAdjoint).run(equation).adjoint(errors);
                }
            };
        }

        @Override
        public boolean hasAdjoint() {
            return true;
        }

        @Override
        public Propagator batches(ScheduleWorkload workload) {
            return wrongAdjoint
                    ? ScheduleSolver.super.batches(workload)
                    : of(workload.schedule(), true).batches(workload);
        }
    }

    @ParameterizedTest
    @CsvSource({"true, its adjoint matches finite differences", "false, its float32 form matches"})
    void aSolverThatIsRightOnlyForThePapersCaseIsFound(boolean wrongAdjoint, String check) {
        Fitdnn extended = Fitdnn.create(module(Solver.class, "bad", none -> new RightOnPaperOnly(wrongAdjoint)));
        assertThat(Contracts.of(extended, "bad"))
                .filteredOn(each -> each.run().isPresent())
                .extracting(Check::name)
                .containsExactly(
                        "solver bad: " + check + " for unequal layers with skip links too",
                        "solver bad: " + check + " for a series through two neurons too");
    }

    @Test
    void aDuplicateNameIsAnErrorAndAMissingPluginIsNamed(@TempDir Path temp) {
        assertThatThrownBy(() -> Fitdnn.create(module(Neuron.class, "sin", none -> (Nonlinearity) a -> a)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("'sin' is registered twice");
        Fitdnn extended = Fitdnn.create(module(Neuron.class, "cubic", none -> (Nonlinearity) a -> a * a * a));
        extended.save(
                extended.train(Fixtures.settings("neuron=cubic nodes=3 epochs=0"), Fixtures.data())
                        .model(),
                temp.resolve("model"));
        assertThatThrownBy(() -> fitdnn().open(temp.resolve("model"))).hasMessageContainingAll("'cubic'", "--plugins");
    }

    @Test
    void aSolverWithOnlyItsOneMethodTrains() {
        Fitdnn extended = Fitdnn.create(module(Solver.class, "bare", none -> Fixtures.solver("step")::solve));
        Settings settings = Fixtures.settings("nodes=6 epochs=1 estimator=backprop");
        assertThat(Fixtures.weights(extended.train(settings.with("solver", "bare"), Fixtures.data())))
                .containsExactly(
                        Fixtures.weights(extended.train(settings.with("solver", "step"), Fixtures.data())),
                        within(1e-4));
    }
}
