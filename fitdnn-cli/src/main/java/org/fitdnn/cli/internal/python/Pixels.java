package org.fitdnn.cli.internal.python;

import java.util.Arrays;
import org.fitdnn.api.data.Dataset;
import org.fitdnn.api.data.Schema;

/** Pictures that stay at one byte for each value, as those from files do, so that training reads them as fast. */
public final class Pixels implements Dataset {
    private static final double WHITE = 255;
    private static final float[] LEVELS = new float[256];

    static {
        for (int level = 0; level < LEVELS.length; level++) {
            LEVELS[level] = (float) (level / WHITE);
        }
    }

    private final Schema schema;
    private final byte[][] pictures;
    private final double[][] targets;

    public Pixels(Schema schema, byte[][] pictures, double[][] targets) {
        this.schema = schema;
        this.pictures = pictures;
        this.targets = targets;
    }

    @Override
    public Schema schema() {
        return schema;
    }

    @Override
    public int size() {
        return pictures.length;
    }

    @Override
    public double[] input(int sample) {
        double[] values = new double[schema.features()];
        Arrays.setAll(values, i -> Byte.toUnsignedInt(pictures[sample][i]) / WHITE);
        return values;
    }

    @Override
    public void readInput(int sample, float[] into, int offset) {
        byte[] picture = pictures[sample];
        for (int i = 0; i < picture.length; i++) {
            into[offset + i] = LEVELS[picture[i] & 0xFF];
        }
    }

    @Override
    public double[] target(int sample) {
        return targets[sample].clone();
    }
}
