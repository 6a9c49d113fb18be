package org.fitdnn.training.internal.setup;

import java.util.Collections;
import java.util.Locale;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.engine.Scorer;

/** Refuses a network that cannot fit into the heap, before any of it is allocated. */
final class MemoryCheck {
    /** A model file holds a weight array in one Java array of bytes. */
    private static final double MOST_WEIGHTS = 2.5e8;

    private MemoryCheck() {}

    static void require(Settings settings, Schema schema, boolean series, long loops, int optimizerState) {
        double nodes = Collections.max(settings.layerSizes());
        double layers = settings.layerSizes().size();
        boolean allOpen = settings.get(Options.LINKS).equals("all") || series;
        double weights =
                nodes * (schema.features() + 1 + schema.outputs() + (allOpen ? layers : layers - 1) * (loops + 1));
        boolean windows = series && settings.get(Options.POOL).equals("none");
        double steps = windows ? (double) settings.get(Options.WINDOW) + settings.get(Options.WASHOUT) : 1;
        double batch = Math.max(Scorer.MOST_ROWS, settings.get(Options.BATCH_SIZE) * steps);
        // Float32: weights, gradient and state, and their checkpoint. Float64: the first, the current and a saved
        // model.
        double forWeights = weights * (4 * (4 + 2 * optimizerState) + 8 * 3);
        double forBatch = 4 * batch * (schema.features() + 2 * schema.outputs() + nodes * (20 + 10 * layers));
        long heap = Runtime.getRuntime().maxMemory();
        if (forWeights + forBatch <= heap && weights <= MOST_WEIGHTS) {
            return;
        }
        // A batch's memory is its rows times the nodes, and the larger factor is the one to lower.
        boolean rowsToBlame = forBatch > forWeights && batch > nodes * layers && weights <= MOST_WEIGHTS;
        throw new BadInputException(String.format(
                Locale.ROOT,
                "%s needs about %,.0f MiB of memory, and the heap has %,d MiB. Lower %s%s",
                rowsToBlame
                        ? String.format(Locale.ROOT, "a batch of %,.0f %s", batch, windows ? "steps" : "samples")
                        : String.format(Locale.ROOT, "a network with %.3g weights", weights),
                (forWeights + forBatch) / (1 << 20),
                heap >> 20,
                !rowsToBlame
                        ? "--nodes, --loops or --layers"
                        : windows ? "--window, --washout or --batch-size" : "--batch-size",
                weights > MOST_WEIGHTS ? "" : ", or raise the heap with -Xmx in FITDNN_OPTS"));
    }
}
