package org.fitdnn.api;

/**
 * Random numbers that depend on a key alone (SplitMix64), and are the same on every JDK.
 *
 * <p>Keys are derived from the seed, a purpose and indices such as epoch and sample. No stream is shared, so neither
 * the number of threads nor a resumed run changes a result.
 */
public final class RandomStream {
    private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

    private long state;

    public RandomStream(long key) {
        state = key;
    }

    /** The key of the stream that serves one purpose under a seed or a parent key. */
    public static long key(long parent, String purpose) {
        return key(parent, purpose.hashCode());
    }

    /** The key of the stream with this index under a parent key. */
    public static long key(long parent, long index) {
        return mix(mix(parent + GOLDEN_GAMMA) + GOLDEN_GAMMA * (index + 1));
    }

    /** A stream that gives the numbers that this one is about to give. */
    public RandomStream copy() {
        return new RandomStream(state);
    }

    public long nextLong() {
        state += GOLDEN_GAMMA;
        return mix(state);
    }

    /** Uniform in [0, 1). */
    public double nextDouble() {
        return (nextLong() >>> 11) * 0x1p-53;
    }

    /** Uniform in [low, high). */
    public double nextDouble(double low, double high) {
        return low + (high - low) * nextDouble();
    }

    /** Uniform in 0 … bound − 1. */
    public int nextInt(int bound) {
        return (int) (nextDouble() * bound);
    }

    /** Standard normal. */
    public double nextGaussian() {
        return Math.sqrt(-2 * StrictMath.log(1 - nextDouble())) * StrictMath.cos(2 * Math.PI * nextDouble());
    }

    /** The numbers 0 … size − 1 in random order. */
    public int[] permutation(int size) {
        int[] order = new int[size];
        for (int i = 0; i < size; i++) {
            int other = nextInt(i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        return order;
    }

    private static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }
}
