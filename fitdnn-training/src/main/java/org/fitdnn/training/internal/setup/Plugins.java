package org.fitdnn.training.internal.setup;

import com.google.inject.AbstractModule;
import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Provides;
import com.google.inject.ProvisionException;
import com.google.inject.Singleton;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.guice.FitdnnModule;
import org.fitdnn.api.plugin.Catalog;
import org.fitdnn.api.plugin.Factory;
import org.fitdnn.api.plugin.PluginId;
import org.fitdnn.internal.io.AtomicFiles;

/** The one place that creates an injector: it gathers every module's registrations into the catalog. */
public final class Plugins extends AbstractModule {
    /** From this release on, Java warns of sun.misc.Unsafe, with which Guice defines classes unless it is told not to. */
    private static final int WARNS_OF_UNSAFE = 24;

    static {
        if (Runtime.version().feature() >= WARNS_OF_UNSAFE) {
            System.getProperties().putIfAbsent("guice_custom_class_loading", "CHILD");
        }
    }

    private final List<FitdnnModule> modules;

    private Plugins(List<FitdnnModule> modules) {
        this.modules = modules;
    }

    /** The modules that the class path and the jars list as services, and some more. */
    public static Catalog catalog(List<Path> jarsOrFolders, List<FitdnnModule> extra) {
        List<FitdnnModule> modules = new ArrayList<>(extra);
        List<Path> entries = jarsOrFolders.stream()
                .flatMap(path -> classPathOf(path).stream())
                .toList();
        ClassLoader parent = Plugins.class.getClassLoader();
        ClassLoader loader = entries.isEmpty()
                ? parent
                : new URLClassLoader(entries.stream().map(Plugins::url).toArray(URL[]::new), parent);
        for (Path given : jarsOrFolders) {
            if (classPathOf(given).stream().noneMatch(Plugins::listsModule)) {
                throw new BadInputException(
                        given + " holds no plug-in: no jar there names a module in " + serviceFile());
            }
        }
        try {
            ServiceLoader.load(FitdnnModule.class, loader).stream()
                    .filter(found -> extra.stream().noneMatch(found.type()::isInstance))
                    .forEach(found -> modules.add(found.get()));
            return Guice.createInjector(new Plugins(modules)).getInstance(Catalog.class);
        } catch (CreationException | ProvisionException | ServiceConfigurationError | LinkageError e) {
            if (e.getCause() instanceof BadInputException refusal) {
                throw refusal;
            }
            throw new BadInputException("a plug-in cannot be loaded: " + (e.getCause() == null ? e : e.getCause()), e);
        }
    }

    @Override
    protected void configure() {
        modules.forEach(this::install);
    }

    @Provides
    @Singleton
    static Catalog catalogOf(Map<PluginId, Set<Factory<?>>> registered) {
        Map<PluginId, Factory<?>> factories = new HashMap<>();
        registered.forEach((id, rivals) -> {
            if (rivals.size() > 1) {
                throw new BadInputException("duplicate name: the " + id.kindName() + " '" + id.name()
                        + "' is registered twice; rename or remove one of the plug-ins");
            }
            factories.put(id, rivals.iterator().next());
        });
        return new Catalog(factories);
    }

    /** A jar; or a folder, which may hold classes, and the jars in it. */
    private static List<Path> classPathOf(Path path) {
        if (!Files.exists(path)) {
            throw new BadInputException("the plug-in " + path + " does not exist; check the path");
        }
        if (!Files.isDirectory(path)) {
            return List.of(path);
        }
        try (Stream<Path> files = Files.list(path)) {
            return Stream.concat(
                            Stream.of(path),
                            files.filter(file -> file.toString().endsWith(".jar"))
                                    .sorted())
                    .toList();
        } catch (IOException e) {
            throw new BadInputException(path + " cannot be read: " + AtomicFiles.reason(e), e);
        }
    }

    private static boolean listsModule(Path entry) {
        try (URLClassLoader alone = new URLClassLoader(new URL[] {url(entry)}, null)) {
            return alone.findResource(serviceFile()) != null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String serviceFile() {
        return "META-INF/services/" + FitdnnModule.class.getName();
    }

    private static URL url(Path path) {
        try {
            return path.toUri().toURL();
        } catch (MalformedURLException e) {
            throw new UncheckedIOException(e);
        }
    }
}
