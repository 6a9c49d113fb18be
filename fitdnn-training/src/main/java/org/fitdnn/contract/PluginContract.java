package org.fitdnn.contract;

import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.Fitdnn;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Inherit this in a JUnit 5 test to run the checks of {@code check-plugin}.
 *
 * <pre>{@code
 * class SoftsignTest extends PluginContract {
 *     protected List<String> plugins() {
 *         return List.of("softsign", "softsign:gain=3");
 *     }
 * }
 * }</pre>
 */
public abstract class PluginContract {
    /** The plug-ins to check, with any parameters. */
    protected abstract List<String> plugins();

    /** Where they are found; by default, on the class path. */
    protected Fitdnn fitdnn() {
        return Fitdnn.create();
    }

    @TestFactory
    public final Stream<DynamicTest> contract() {
        Fitdnn fitdnn = fitdnn();
        return plugins().stream()
                .flatMap(spec -> Contracts.of(fitdnn, spec).stream())
                .map(check -> DynamicTest.dynamicTest(
                        check.name(),
                        () -> check.run().ifPresent(failure -> {
                            throw new AssertionError(check.name() + ": " + failure);
                        })));
    }
}
