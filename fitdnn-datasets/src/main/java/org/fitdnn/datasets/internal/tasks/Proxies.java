package org.fitdnn.datasets.internal.tasks;

import java.io.IOException;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections as {@code http_proxy}, {@code https_proxy} and {@code no_proxy} say, which the JDK ignores.
 *
 * @param environment the variables, in lower or upper case
 */
record Proxies(Map<String, String> environment) {
    HttpURLConnection open(URI address) throws IOException {
        String variable = address.getScheme() + "_proxy";
        if (value(variable).isEmpty() || isExempt(address)) {
            return (HttpURLConnection) address.toURL().openConnection();
        }
        URI proxy = parse(variable);
        HttpURLConnection connection = (HttpURLConnection) address.toURL()
                .openConnection(new Proxy(
                        Proxy.Type.HTTP,
                        new InetSocketAddress(proxy.getHost(), proxy.getPort() < 0 ? 80 : proxy.getPort())));
        String account = proxy.getUserInfo();
        if (account != null) {
            String[] parts = account.split(":", 2);
            connection.setAuthenticator(new Authenticator() {
                @Override
                protected @Nullable PasswordAuthentication getPasswordAuthentication() {
                    return getRequestorType() == RequestorType.PROXY
                            ? new PasswordAuthentication(parts[0], (parts.length > 1 ? parts[1] : "").toCharArray())
                            : null;
                }
            });
        }
        return connection;
    }

    private String value(String name) {
        return environment
                .getOrDefault(name, environment.getOrDefault(name.toUpperCase(Locale.ROOT), ""))
                .strip();
    }

    /** The message leaves out the value, which may hold a password. */
    private URI parse(String variable) {
        String text = value(variable);
        String refusal = variable + " must have the form http://HOST:PORT";
        try {
            URI proxy = new URI(text.contains("://") ? text : "http://" + text);
            if (proxy.getHost() == null || !"http".equalsIgnoreCase(proxy.getScheme())) {
                throw new BadInputException(refusal);
            }
            return proxy;
        } catch (URISyntaxException e) {
            throw new BadInputException(refusal + " (" + e.getReason() + ")");
        }
    }

    private boolean isExempt(URI address) {
        String host = "." + String.valueOf(address.getHost()).toLowerCase(Locale.ROOT);
        return Stream.of(value("no_proxy").toLowerCase(Locale.ROOT).split("[,\\s]+"))
                .anyMatch(entry -> entry.equals("*")
                        || Stream.of(host, host + ":" + address.getPort())
                                .anyMatch(name -> name.endsWith("." + entry.replaceFirst("^\\*?\\.", ""))));
    }
}
