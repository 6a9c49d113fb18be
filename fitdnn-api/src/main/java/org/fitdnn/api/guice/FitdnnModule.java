package org.fitdnn.api.guice;

import com.google.inject.AbstractModule;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.MapBinder;
import java.util.function.Function;
import org.fitdnn.api.plugin.Arguments;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.Parameter;
import org.fitdnn.api.plugin.PluginId;

/**
 * Binds names to implementations. A jar lists its subclass in {@code
 * META-INF/services/org.fitdnn.api.guice.FitdnnModule}; the built-in modules do the same.
 *
 * <pre>{@code
 * protected void configure() {
 *     register(Neuron.class, "softsign", "a / (1 + |a|)", arguments -> new Softsign());
 * }
 * }</pre>
 *
 * <p>A plug-in that builds on others can have the {@link Catalog} injected through a {@code Provider}.
 */
public abstract class FitdnnModule extends AbstractModule {
    @Override
    protected abstract void configure();

    /** Registers a plug-in under its service interface and a name. */
    protected final <T> void register(
            Class<T> kind,
            String name,
            String description,
            Function<Arguments, ? extends T> constructor,
            Parameter<?>... parameters) {
        plugins().addBinding(new PluginId(kind, name)).toInstance(Factory.<T>of(description, constructor, parameters));
    }

    /** Registers a plug-in whose factory Guice constructs, with whatever it asks to have injected. */
    protected final <T> void register(Class<T> kind, String name, Class<? extends Factory<? extends T>> factory) {
        plugins().addBinding(new PluginId(kind, name)).to(factory);
    }

    private MapBinder<PluginId, Factory<?>> plugins() {
        // Guice lets duplicates through so that they can be refused later in one plain sentence.
        return MapBinder.newMapBinder(binder(), TypeLiteral.get(PluginId.class), new TypeLiteral<Factory<?>>() {})
                .permitDuplicates();
    }
}
