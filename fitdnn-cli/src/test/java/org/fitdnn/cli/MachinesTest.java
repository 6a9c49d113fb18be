package org.fitdnn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Starts under the launchers' options, on machines that lack something. */
@Tag("tools")
class MachinesTest {
    private static final String OPTIONS = "@../config/java-options";
    private static final String TRAIN = "train --samples 100 --nodes 8 --epochs 1 --out";

    @TempDir
    Path temp;

    /** The standard error of a process that succeeds. */
    private String errorsOf(ProcessBuilder command) throws IOException, InterruptedException {
        Path log = temp.resolve("log");
        Process process = command.redirectError(log.toFile())
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        try {
            assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
            assertThat(process.exitValue()).as(Files.readString(log)).isZero();
            return Files.readString(log);
        } finally {
            process.destroyForcibly();
        }
    }

    @Test
    void theVectorKernelsStartWithoutAWarning() throws Exception {
        assertThat(errorsOf(Cli.process(OPTIONS, TRAIN, temp)))
                .startsWith("Training")
                .doesNotContain("WARNING");
        assertThat(Files.readString(temp.resolve("metrics.json"))).contains("\"vector\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"-XX:-UseFMA", "-XX:TieredStopAtLevel=1"})
    void vectorsThatWouldBeEmulatedGiveWayToPlainLoops(String lack) throws Exception {
        ProcessBuilder command = Cli.process(lack, TRAIN, temp);
        command.environment().put("JDK_JAVA_OPTIONS", "--add-modules=jdk.incubator.vector");
        assertThat(errorsOf(command)).contains("scalar kernels");
        assertThat(Files.readString(temp.resolve("metrics.json"))).contains("\"scalar\"");
    }

    @Test
    @Tag("tools")
    @EnabledOnOs(OS.LINUX)
    void withoutLocksTrainingsAndStudiesWarnAndGoOn() throws Exception {
        Path source = Files.writeString(temp.resolve("lockless.c"), """
                #define _GNU_SOURCE
                #include <errno.h>
                #include <sys/syscall.h>
                #include <unistd.h>
                enum { SETLK = 6, SETLKW = 7 };
                int fcntl(int file, int command, long argument) {
                    if (command != SETLK && command != SETLKW) return syscall(SYS_fcntl, file, command, argument);
                    errno = ENOSYS;
                    return -1;
                }
                int fcntl64(int file, int command, long argument) { return fcntl(file, command, argument); }
                """);
        String library = temp.resolve("lockless.so").toString();
        errorsOf(new ProcessBuilder("gcc", "-shared", "-fPIC", "-o", library, source.toString()));
        Path study = Files.writeString(temp.resolve("study.toml"), "samples = 100\nepochs = 1\n[grid]\nnodes = [4]");
        for (ProcessBuilder command : List.of(
                Cli.process(OPTIONS, TRAIN, temp.resolve("run")),
                Cli.process(OPTIONS, "sweep", study, "--out", temp.resolve("study")))) {
            command.environment().put("LD_PRELOAD", library);
            assertThat(errorsOf(command)).contains("cannot be locked");
        }
        assertThat(temp.resolve("run/model.safetensors")).isNotEmptyFile();
        assertThat(Files.readString(temp.resolve("study/results.csv"))).contains("done");
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void withoutLocksTheLauncherWarnsAndBuilds() throws Exception {
        Path launcher = Files.copy(Path.of("../fitdnn"), temp.resolve("fitdnn"));
        Files.copy(
                Path.of("../config/java-options"),
                Files.createDirectory(temp.resolve("config")).resolve("java-options"));
        Files.createFile(temp.resolve("pom.xml"));
        script("flock", "echo 'flock: 9: Function not implemented' >&2; exit 71");
        script("mvn", "mkdir -p fitdnn-cli/target && touch fitdnn-cli/target/fitdnn-cli-1.jar");
        script("java", "echo started >&2");
        ProcessBuilder command = new ProcessBuilder("sh", launcher.toString(), "list");
        command.environment().put("JAVA_HOME", temp.toString());
        command.environment().put("PATH", temp.resolve("bin") + File.pathSeparator + System.getenv("PATH"));
        assertThat(errorsOf(command)).contains("cannot be locked").endsWith("started\n");
        assertThat(temp.resolve("target/lib/fitdnn-cli-1.jar")).exists();
    }

    private void script(String name, String body) throws IOException {
        Path file = Files.createDirectories(temp.resolve("bin")).resolve(name);
        assertThat(Files.writeString(file, "#!/bin/sh\n" + body).toFile().setExecutable(true))
                .isTrue();
    }
}
