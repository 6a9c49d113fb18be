package org.fitdnn.training.internal.engine;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.RandomStream;
import org.fitdnn.api.data.Augmentation;
import org.fitdnn.api.data.DataOptions;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.Stepping;
import org.fitdnn.training.internal.pieces.Episodes;
import org.fitdnn.training.internal.pieces.Piece;
import org.fitdnn.training.internal.pieces.Windows;
import org.jspecify.annotations.Nullable;

/**
 * Pieces of data in the order in which they are run, and how their steps become rows. All that is random in a step is keyed
 * by its piece's place, so neither the threads nor a resumed run can change it.
 */
public final class Feed {
    /** Scoring numbers its steps from 0. Training and refits must not meet the same hardware noise. */
    private static final long FIRST_IN_TRAINING = 1L << 32;

    private static final long FIRST_IN_ROUNDS = 1L << 52;
    static final long FIRST_IN_REFITS = FIRST_IN_TRAINING / 2;

    final Episodes episodes;
    final List<Piece> pieces;
    private final @Nullable Preparation preparation;
    private final long key;
    private final IntToLongFunction firstNumbers;

    private Feed(
            Episodes episodes,
            List<Piece> pieces,
            @Nullable Preparation preparation,
            long key,
            IntToLongFunction firstNumbers) {
        this.episodes = episodes;
        this.pieces = pieces;
        this.preparation = preparation;
        this.key = key;
        this.firstNumbers = firstNumbers;
    }

    /** A data set in the user's units as a model runs it, in the network's units. */
    public static Episodes episodesOf(Dataset raw, Model model) {
        if (raw.schema().features() != model.schema().features()) {
            throw new BadInputException("the model takes " + model.schema().features() + " inputs, but the data has "
                    + raw.schema().features());
        }
        Stepping stepping = model.stepping();
        return new Episodes(
                ScaledDataset.of(raw, model),
                model.schedule(),
                stepping.scansRows(),
                stepping.pools(),
                stepping::unscored);
    }

    /** How many steps ahead the targets lie; 0 unless it is a forecast. A generated task looks one ahead by itself, at its own inputs. */
    public static int horizon(Schema schema, Settings settings) {
        boolean ownInputs = !schema.featureNames().isEmpty()
                && schema.featureNames().equals(schema.outputNames())
                && settings.get(DataOptions.LAG) == 0;
        return Math.max(settings.get(DataOptions.HORIZON), ownInputs ? 1 : 0);
    }

    /** The data as it is. For hardware, its steps are numbered in their order. */
    static Feed plain(Episodes episodes, List<Piece> pieces, long firstNumber) {
        return new Feed(episodes, pieces, null, 0, place -> firstNumber + episodes.firstNumber(pieces.get(place)));
    }

    /** What an epoch trains on. Epochs are counted from 0. */
    public static Feed ofEpoch(Episodes episodes, Settings settings, Preparation preparation, int epoch) {
        Windows windows = new Windows(episodes, settings.get(Options.WINDOW));
        long key = RandomStream.key(RandomStream.key(settings.get(Options.SEED), "samples"), epoch);
        List<Piece> pieces =
                windows.ofEpoch(settings.get(Options.BATCH_SIZE), new RandomStream(RandomStream.key(key, "order")));
        int longest = windows.longest();
        return new Feed(
                episodes,
                pieces,
                preparation,
                key,
                place -> FIRST_IN_TRAINING + ((long) epoch * pieces.size() + place) * longest);
    }

    /** What a round of least squares fits on. Rounds are counted from 0. */
    public static Feed ofRound(
            Episodes episodes,
            Function<RandomStream, List<Piece>> cut,
            List<Augmentation> augmentations,
            long seed,
            int round) {
        long key = RandomStream.key(RandomStream.key(seed, "round"), round);
        return plain(episodes, cut.apply(new RandomStream(key)), FIRST_IN_ROUNDS + round * FIRST_IN_TRAINING)
                .augmented(augmentations, key);
    }

    /** What each round is judged by. */
    public static Feed ofHeldOut(Episodes episodes, List<Piece> held, List<Augmentation> augmentations, long seed) {
        return plain(episodes, held, FIRST_IN_REFITS).augmented(augmentations, RandomStream.key(seed, "held out"));
    }

    /** The same with the steps augmented as in training. */
    Feed augmented(List<Augmentation> augmentations, long newKey) {
        return new Feed(episodes, pieces, new Preparation(augmentations, Conditioning.NONE, 0), newKey, firstNumbers);
    }

    public int size() {
        return pieces.size();
    }

    /** The most steps in so many pieces from a place on. */
    public int longest(int place, int count) {
        int longest = 0;
        for (Piece piece : pieces.subList(place, place + count)) {
            longest = Math.max(longest, piece.length());
        }
        return longest;
    }

    /** The outputs that count in them. */
    int outputs(int place, int count) {
        int outputs = 0;
        for (Piece piece : pieces.subList(place, place + count)) {
            outputs += episodes.outputs(piece);
        }
        return outputs;
    }

    /** For each piece the number of its first output, and then their count. */
    int[] firstOutputs() {
        int[] firsts = new int[size() + 1];
        Arrays.setAll(firsts, place -> place == 0 ? 0 : firsts[place - 1] + outputs(place - 1, 1));
        return firsts;
    }

    /** Puts some steps of the pieces from a place on into rows, one piece in each stream. Beyond a piece's end, its last input stays. */
    void load(int place, int streams, int fromStep, int steps, PassRows rows, int first) {
        Dataset data = episodes.data();
        Schema schema = data.schema();
        int inputs = rows.schedule.inputs();
        float[] picture = schema.features() > inputs ? new float[schema.features()] : null;
        for (int stream = 0; stream < streams; stream++) {
            Piece piece = pieces.get(place + stream);
            long pieceKey = RandomStream.key(key, place + stream);
            long number = firstNumbers.applyAsLong(place + stream);
            if (picture != null) {
                read(piece.episode(), RandomStream.key(pieceKey, 0), picture, 0);
            }
            for (int step = fromStep, row = first + stream; step < fromStep + steps; step++, row += streams) {
                int held = Math.min(step, piece.length() - 1);
                rows.keys[row] = episodes.carries() ? RandomStream.key(pieceKey, step) : pieceKey;
                rows.numbers[row] = number + step;
                if (picture != null) {
                    System.arraycopy(
                            picture, (piece.from() + held) * inputs, rows.inputs, row * rows.inputWidth, inputs);
                } else {
                    read(episodes.row(piece, held), rows.keys[row], rows.inputs, row * rows.inputWidth);
                }
                if (preparation != null) {
                    preparation.finish(rows.keys[row], rows.inputs, row * rows.inputWidth, inputs);
                }
                rows.shares[row] = (float) piece.share(step);
                // A pooled output takes the first row of its stream.
                int output = !episodes.pools() ? step : step == fromStep ? piece.length() - 1 : -1;
                rows.counts[row] = episodes.counts(piece, output);
                if (rows.counts[row] && schema.outputs() == rows.schedule.outputs()) {
                    data.readTarget(episodes.targetRow(piece, output), rows.targets, row * rows.outputWidth);
                }
            }
        }
    }

    private void read(int sample, long sampleKey, float[] into, int at) {
        if (preparation == null) {
            episodes.data().readInput(sample, into, at);
        } else {
            preparation.draw(episodes.data(), sample, sampleKey, into, at);
        }
    }
}
