package org.fitdnn.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class DraftTest {
    @TempDir
    Path folder;

    private void write(List<Path> outdated, String... names) {
        Draft.write(
                folder,
                outdated,
                draft -> List.of(names).forEach(name -> AtomicFiles.write(draft.resolve(name), "new")));
    }

    @Test
    void whenOneFileCannotTakeItsPlaceTheOthersGoBack() throws IOException {
        Path outdated = Files.writeString(folder.resolve("outdated"), "old");
        Path replaced = Files.writeString(folder.resolve("z"), "old");
        Files.createDirectory(folder.resolve("m"));
        assertThatThrownBy(() -> write(List.of(outdated), "a", "m", "y", "z"))
                .hasMessageEndingWith("m: it is a folder");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("outdated", "m", "z");
        assertThat(replaced).hasContent("old");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aPrivateFileStaysPrivate() throws IOException {
        Path file = Files.writeString(folder.resolve("a"), "old");
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        write(List.of(), "a");
        assertThat(file).hasContent("new");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void theShardsOfAStudyMayPublishAtOnce() {
        IntStream.range(0, 200).parallel().forEach(shard -> write(List.of(), "a", "b"));
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a", "b");
    }
}
