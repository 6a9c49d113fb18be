package org.fitdnn.api.data;

/** Some samples of another data set. */
final class Subset implements Dataset {
    private final Dataset whole;
    private final int[] samples;

    Subset(Dataset whole, int[] samples) {
        this.whole = whole;
        this.samples = samples;
    }

    @Override
    public Schema schema() {
        return whole.schema();
    }

    @Override
    public int size() {
        return samples.length;
    }

    @Override
    public double[] input(int sample) {
        return whole.input(samples[sample]);
    }

    @Override
    public double[] target(int sample) {
        return whole.target(samples[sample]);
    }

    @Override
    public int label(int sample) {
        return whole.label(samples[sample]);
    }

    @Override
    public String name(int sample) {
        return whole.name(samples[sample]);
    }

    @Override
    public void readInput(int sample, float[] into, int offset) {
        whole.readInput(samples[sample], into, offset);
    }

    @Override
    public void readTarget(int sample, float[] into, int offset) {
        whole.readTarget(samples[sample], into, offset);
    }

    @Override
    public void drawInput(int sample, long key, float[] into, int offset) {
        whole.drawInput(samples[sample], key, into, offset);
    }
}
