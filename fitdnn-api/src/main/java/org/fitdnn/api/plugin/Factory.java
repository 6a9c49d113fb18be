package org.fitdnn.api.plugin;

import java.util.List;
import java.util.function.Function;

/**
 * Describes a plug-in and builds it from its arguments.
 *
 * @param <T> the service interface
 */
public interface Factory<T> {
    /** One line for {@code fitdnn list}. */
    String description();

    default List<Parameter<?>> parameters() {
        return List.of();
    }

    T create(Arguments arguments);

    /** A factory from its three parts. */
    static <T> Factory<T> of(
            String description, Function<Arguments, ? extends T> constructor, Parameter<?>... parameters) {
        List<Parameter<?>> declared = List.of(parameters);
        return new Factory<>() {
            @Override
            public String description() {
                return description;
            }

            @Override
            public List<Parameter<?>> parameters() {
                return declared;
            }

            @Override
            public T create(Arguments arguments) {
                return constructor.apply(arguments);
            }
        };
    }
}
