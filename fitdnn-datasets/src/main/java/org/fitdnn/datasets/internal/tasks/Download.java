package org.fitdnn.datasets.internal.tasks;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.SocketException;
import java.net.URI;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.formats.Content;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches a set of files into a folder. They are gathered beside it, and appear only when all are whole and verified. After a failure, the verified ones wait there for the next try. */
final class Download {
    private static final Logger LOG = LoggerFactory.getLogger(Download.class);
    /** The largest file of any task has 182 MB. */
    private static final long MOST_BYTES = 1L << 30;

    private static final int MOST_REDIRECTS = 5;
    private static final int RETRIES = 3;
    private static final long FIRST_PAUSE_MILLIS = 500;

    /** A failure that may pass: a busy server, or a transfer that broke off. */
    private static final class Passing extends IOException {
        Passing(String message) {
            super(message);
        }
    }

    private final String site;
    private final int timeoutMillis;
    private final Proxies proxies;

    Download(String site, Duration timeout, Proxies proxies) {
        if (!site.matches("https?://\\S+")) {
            throw new BadInputException("the mirror must be an http or https address, not '" + site + "'");
        }
        this.site = site.endsWith("/") ? site : site + "/";
        this.proxies = proxies;
        timeoutMillis = (int) timeout.toMillis();
    }

    void fetch(Map<String, String> checksums, Path folder) {
        Path target = folder.toAbsolutePath();
        Path kept = target.resolveSibling("." + target.getFileName() + ".verified");
        List<String> verified = new ArrayList<>();
        String address = site;
        try {
            Path staging = Files.createDirectories(
                    target.resolveSibling("." + target.getFileName() + "." + UUID.randomUUID() + ".part"));
            Thread cleaner = new Thread(() -> Content.naming(staging, () -> Content.deleteTree(staging)));
            Runtime.getRuntime().addShutdownHook(cleaner);
            try {
                for (Map.Entry<String, String> file : new TreeMap<>(checksums).entrySet()) {
                    address = site + file.getKey();
                    Path draft = staging.resolve(file.getKey());
                    if (!takeOver(kept.resolve(file.getKey()), draft, file.getValue())) {
                        LOG.info("Downloading {}", address);
                        copyWithRetries(URI.create(address), draft);
                        if (!md5(draft).equals(file.getValue())) {
                            throw new IOException("its checksum is not the published one");
                        }
                    }
                    verified.add(file.getKey());
                }
                moveIn(staging, target, checksums.keySet());
                Content.deleteTree(kept);
            } catch (IOException e) {
                for (String name : verified) {
                    if (Files.exists(staging.resolve(name))) {
                        Files.move(
                                staging.resolve(name),
                                Files.createDirectories(kept).resolve(name),
                                StandardCopyOption.REPLACE_EXISTING);
                    }
                }
                throw e;
            } finally {
                Content.deleteTree(staging);
                Runtime.getRuntime().removeShutdownHook(cleaner);
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new UncheckedIOException(
                    "cannot download " + address + " into " + folder + ": "
                            + (e instanceof UnknownHostException ? "unknown host" : e.getMessage())
                            + (verified.isEmpty()
                                    ? ". Nothing was kept"
                                    : ". The " + verified.size() + " verified files are kept")
                            + "; try again, or use --mirror",
                    e instanceof IOException failure ? failure : new IOException(e));
        }
    }

    /** Copies a file of an earlier try, if it is there and still sound. */
    private static boolean takeOver(Path earlier, Path draft, String checksum) {
        try {
            return md5(Files.copy(earlier, draft)).equals(checksum);
        } catch (IOException e) {
            return false;
        }
    }

    /** A silent server is not asked again, since the user has said how long to wait. */
    private void copyWithRetries(URI address, Path file) throws IOException {
        for (int retry = 0; retry < RETRIES; retry++) {
            try {
                copy(address, file);
                return;
            } catch (ConnectException e) {
                throw e;
            } catch (Passing | SocketException e) {
                LOG.warn("Trying {} again: {}", address, e.getMessage());
                pause(FIRST_PAUSE_MILLIS << retry);
            }
        }
        copy(address, file);
    }

    private static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("it was interrupted");
        }
    }

    /** In one step, unless the folder is there and must keep its hidden files. */
    private static void moveIn(Path staging, Path target, Set<String> names) throws IOException {
        if (!Files.isDirectory(target)) {
            Files.move(staging, target, StandardCopyOption.ATOMIC_MOVE);
            return;
        }
        for (String name : names) {
            Files.move(staging.resolve(name), target.resolve(name), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    private void copy(URI address, Path file) throws IOException {
        HttpURLConnection connection = connect(address);
        try (InputStream in = connection.getInputStream();
                OutputStream out = Files.newOutputStream(file)) {
            long bytes = copy(in, out);
            if (bytes < connection.getContentLengthLong()) {
                throw new Passing("it was cut off after " + bytes + " bytes");
            }
        } finally {
            connection.disconnect();
        }
    }

    private static long copy(InputStream in, OutputStream out) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long bytes = 0;
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            out.write(buffer, 0, count);
            bytes += count;
            if (bytes > MOST_BYTES) {
                throw new IOException("it is larger than 1 GiB");
            }
        }
        return bytes;
    }

    /** Redirects are followed here, since the JDK does not follow them from http to https. */
    private HttpURLConnection connect(URI first) throws IOException {
        URI address = first;
        for (int hop = 0;
                hop <= MOST_REDIRECTS && String.valueOf(address.getScheme()).matches("https?");
                hop++) {
            HttpURLConnection connection = proxies.open(address);
            connection.setConnectTimeout(timeoutMillis);
            connection.setReadTimeout(timeoutMillis);
            connection.setInstanceFollowRedirects(false);
            int status = connection.getResponseCode();
            if (status == HttpURLConnection.HTTP_OK) {
                return connection;
            }
            String location = connection.getHeaderField("Location");
            connection.disconnect();
            if (status / 100 == 5 || status == 408 || status == 429) {
                throw new Passing("the server answered with status " + status);
            }
            if (status / 100 != 3 || location == null) {
                throw new IOException("the server answered with status " + status);
            }
            address = address.resolve(location);
        }
        throw new IOException("its redirects lead nowhere");
    }

    private static String md5(Path file) throws IOException {
        try (DigestInputStream in = new DigestInputStream(
                file.toString().endsWith("ubyte.gz") ? Content.open(file) : Files.newInputStream(file),
                MessageDigest.getInstance("MD5"))) {
            copy(in, OutputStream.nullOutputStream());
            return HexFormat.of().formatHex(in.getMessageDigest().digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has MD5", e);
        }
    }
}
