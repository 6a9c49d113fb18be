package org.fitdnn.neurons.internal.device;

import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.fitdnn.api.BadInputException;

/** Puts any text into one argument of a spec, with %XX for commas, line ends and whatever else could be misread. */
final class Specs {
    private static final Pattern UNSAFE = Pattern.compile("[^\\w .:;=*/^(){}\\[\\]#-]+");

    private Specs() {}

    static String escape(String text) {
        return UNSAFE.matcher(text).replaceAll(run -> URLEncoder.encode(run.group(), StandardCharsets.UTF_8));
    }

    static String unescape(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException e) {
            throw new BadInputException("each % must be followed by two hexadecimal digits", e);
        }
    }
}
