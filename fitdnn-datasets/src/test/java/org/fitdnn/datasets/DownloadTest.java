package org.fitdnn.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.fitdnn.api.data.Data;
import org.fitdnn.api.data.MissingDataException;
import org.fitdnn.datasets.internal.tasks.OwnData;
import org.fitdnn.datasets.internal.tasks.PublishedSet;
import org.fitdnn.datasets.internal.tasks.PublishedTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DownloadTest {
    @TempDir
    Path cache;

    private final Map<String, byte[]> files = new HashMap<>();
    private final AtomicInteger requests = new AtomicInteger();
    private final Map<String, String> environment = new HashMap<>();
    private HttpServer server;
    private HttpHandler behaviour = exchange -> {
        byte[] packed = Loader.gzip(files.get(exchange.getRequestURI().getPath().substring(1)));
        exchange.sendResponseHeaders(200, packed.length);
        exchange.getResponseBody().write(packed);
        exchange.close();
    };

    @BeforeEach
    void serveOnLoopback() throws IOException {
        for (String part : List.of("train", "t10k")) {
            files.put(part + "-images-idx3-ubyte.gz", Loader.idx(new byte[784], 1, 28, 28));
            files.put(part + "-labels-idx1-ubyte.gz", Loader.idx(new byte[] {8}, 1));
        }
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            behaviour.handle(exchange);
        });
        server.start();
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private Data load(boolean download) throws NoSuchAlgorithmException {
        Map<String, String> checksums = new HashMap<>();
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            checksums.put(
                    file.getKey(),
                    HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(file.getValue())));
        }
        String site = "http://127.0.0.1:" + server.getAddress().getPort();
        PublishedSet set =
                new PublishedSet("tiny", "", PublishedSet.FASHION_MNIST.schema(), site + "/publisher", checksums);
        return new PublishedTask(set, new OwnData(() -> Loader.CATALOG), environment)
                .load(Loader.request("cache", cache, "download", download, "timeout", 1, "mirror", site));
    }

    private void assertFailsAndLeavesNothing(String cause) {
        assertThatThrownBy(() -> load(true))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContainingAll("ubyte.gz", cause);
        assertThat(cache).isEmptyDirectory();
    }

    @Test
    void itFetchesOnlyWhenAskedAndOnlyOnce() throws NoSuchAlgorithmException {
        assertThatThrownBy(() -> load(false)).isInstanceOf(MissingDataException.class);
        assertThat(requests).hasValue(0);
        assertThat(Loader.classes(load(true).train())).containsExactly("Bag");
        load(true);
        assertThat(requests).hasValue(4);
    }

    @Test
    void aFolderKeepsItsHiddenFiles() throws IOException, NoSuchAlgorithmException {
        Path hidden =
                Files.createFile(Files.createDirectory(cache.resolve("tiny")).resolve(".gitkeep"));
        assertThat(Loader.classes(load(true).train())).containsExactly("Bag");
        assertThat(hidden).exists();
    }

    @Test
    void verifiedFilesAreKeptForTheNextTryAndAWrongOneIsNot() throws NoSuchAlgorithmException {
        HttpHandler honest = behaviour;
        behaviour = exchange -> {
            files.put("train-labels-idx1-ubyte.gz", new byte[3]);
            honest.handle(exchange);
        };
        assertThatThrownBy(() -> load(true)).hasMessageContainingAll("train-labels", "checksum", "3 verified files");
        assertThatThrownBy(() -> load(false)).isInstanceOf(MissingDataException.class);
        behaviour = honest;
        files.put("train-labels-idx1-ubyte.gz", Loader.idx(new byte[] {8}, 1));
        assertThat(Loader.classes(load(true).train())).containsExactly("Bag");
        assertThat(requests).hasValue(5);
        assertThat(cache.toFile().list()).containsExactly("tiny");
    }

    @Test
    void aBusyServerIsAskedAgain() throws NoSuchAlgorithmException {
        HttpHandler honest = behaviour;
        behaviour = exchange -> {
            if (requests.get() == 4) {
                exchange.sendResponseHeaders(503, -1);
            } else {
                honest.handle(exchange);
            }
        };
        assertThat(Loader.classes(load(true).train())).containsExactly("Bag");
        assertThat(requests).hasValue(5);
    }

    @Test
    void theProxyIsUsedUnlessTheHostIsExempt() throws IOException, NoSuchAlgorithmException {
        HttpServer proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        proxy.createContext("/", behaviour);
        proxy.start();
        try {
            environment.put(
                    "http_proxy", "http://127.0.0.1:" + proxy.getAddress().getPort());
            assertThat(Loader.classes(load(true).train())).containsExactly("Bag");
            assertThat(requests).hasValue(0);
            cache = cache.resolve("second");
            environment.put("NO_PROXY", "localhost, 127.0.0.1");
            load(true);
            assertThat(requests).hasValue(4);
        } finally {
            proxy.stop(0);
        }
    }

    @Test
    void aRefusalOrASilentServerLeavesNothing() {
        behaviour = exchange -> exchange.sendResponseHeaders(404, -1);
        assertFailsAndLeavesNothing("404");
        behaviour = exchange -> {
            exchange.sendResponseHeaders(200, 1000);
            exchange.getResponseBody().write(new byte[10]);
            exchange.getResponseBody().flush();
        };
        assertFailsAndLeavesNothing("timed out");
    }
}
