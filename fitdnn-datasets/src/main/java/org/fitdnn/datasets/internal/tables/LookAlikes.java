package org.fitdnn.datasets.internal.tables;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of two words that were probably meant to be one. */
final class LookAlikes {
    private static final Logger LOG = LoggerFactory.getLogger(LookAlikes.class);

    private LookAlikes() {}

    static void warn(List<String> distinct, String readAs) {
        Map<String, String> byPlainForm = new HashMap<>();
        for (String word : distinct) {
            String plain = TableHead.normal(Normalizer.normalize(word, Normalizer.Form.NFKC));
            String other = byPlainForm.putIfAbsent(plain.replaceAll("\\.$", ""), word);
            if (other != null) {
                LOG.warn("'{}' and '{}' look alike, but are read as two {}", other, word, readAs);
                return;
            }
        }
    }
}
