package org.fitdnn.datasets.internal.formats;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.fitdnn.datasets.internal.samples.Targets;

/**
 * Files of one kind, with one folder for each class, perhaps under {@code train} and {@code test}.
 *
 * @param isMember which files are samples; any other is passed over
 */
record ClassFolders(Predicate<Path> isMember) {
    private static final int LOOKED_AT = 200;

    /** The folder or file of the training part, and the folder of the test part. */
    record Parts(Path train, Optional<Path> test) {}

    boolean fill(Path folder) {
        List<Path> some = Content.files(folder).limit(LOOKED_AT).toList();
        return 2 * some.stream().filter(isMember).count() > some.size()
                || some.stream()
                                .filter(file -> !folder.equals(file.getParent()) && isMember.test(file))
                                .map(Path::getParent)
                                .distinct()
                                .count()
                        > 1;
    }

    Parts parts(Path path) {
        List<Path> folders = classes(path);
        if (folders.size() == 1 && !classes(folders.get(0)).isEmpty()) {
            return parts(folders.get(0));
        }
        Optional<Path> train = folders.stream()
                .filter(folder -> Content.name(folder).matches("train(ing)?")
                        && !classes(folder).isEmpty())
                .findFirst();
        return new Parts(
                train.orElse(path),
                train.flatMap(
                        found -> folders.stream().filter(Content::isTestPart).findFirst()));
    }

    /** All members, whether they have a class or not. */
    List<Path> members(Path path) {
        return Content.files(path).filter(isMember).toList();
    }

    /** If there are classes, only the members that have one. */
    List<Path> samples(Path part) {
        List<Path> classes = classes(part);
        return classes.isEmpty()
                ? members(part)
                : classes.stream().flatMap(folder -> members(folder).stream()).toList();
    }

    Targets targets(Path part, List<Path> samples) {
        return classes(part).isEmpty()
                ? new Targets.None()
                : Targets.Classes.ofWords(samples.stream()
                        .map(file -> part.relativize(file).getName(0).toString())
                        .toList());
    }

    List<Path> classes(Path path) {
        return !Files.isDirectory(path)
                ? List.of()
                : Content.children(path).stream()
                        .filter(child ->
                                Files.isDirectory(child) && Content.files(child).anyMatch(isMember))
                        .toList();
    }
}
