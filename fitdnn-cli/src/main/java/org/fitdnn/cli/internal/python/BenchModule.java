package org.fitdnn.cli.internal.python;

import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.hardware.Bench;
import org.fitdnn.api.hardware.ScheduleBench;

/** Offers a Python function as the bench {@code python}. Python cannot extend a Java class itself. */
public final class BenchModule extends FitdnnModule {
    private final ScheduleBench bench;

    public BenchModule(Link link) {
        // Not the link itself: callers take turns by locking the bench, and the link gives up its own lock to wait.
        bench = link::play;
    }

    @Override
    protected void configure() {
        register(Bench.class, "python", "a Python function", none -> bench);
    }
}
