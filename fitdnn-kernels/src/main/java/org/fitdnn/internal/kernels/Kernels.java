package org.fitdnn.internal.kernels;

/**
 * The float32 arithmetic of training, on Vector API code where the JVM offers it and on plain loops elsewhere.
 *
 * <p>Results repeat bit for bit on one machine: sums have a fixed order, and functions are polynomials of our own,
 * since the JDK's vector functions change their last bits once compiled.
 */
public final class Kernels {
    /** Row widths are multiples of this, the widest vector in use, so that no product needs a tail. */
    public static final int PADDING = 16;

    private static final String OBSTACLE = Machine.obstacleToVectors().orElse("");
    private static final Kernels BEST = choose();

    private final String name;
    private final Products products;
    private final Elementwise elementwise;
    private final Diagonals diagonals;

    Kernels(String name, Products products, Elementwise elementwise, Diagonals diagonals) {
        this.name = name;
        this.products = products;
        this.elementwise = elementwise;
        this.diagonals = diagonals;
    }

    /** {@code vector} or {@code scalar}. */
    public static String name() {
        return BEST.name;
    }

    public static boolean useVectors() {
        return BEST.name.equals("vector");
    }

    /** Whether they hold 256 bits or more. */
    public static boolean hasWideVectors() {
        return useVectors() && Simd.COUNT >= 8;
    }

    /** Why the vector kernels are not in use, or an empty string if they are. */
    public static String whyScalar() {
        return OBSTACLE;
    }

    public static Products products() {
        return BEST.products;
    }

    public static Elementwise elementwise() {
        return BEST.elementwise;
    }

    static Diagonals diagonals() {
        return BEST.diagonals;
    }

    /** The next multiple of {@link #PADDING}. */
    public static int padded(int length) {
        return (length + PADDING - 1) / PADDING * PADDING;
    }

    /** The least width of a product that covers so many columns. Where vectors are short, that spares some of the padding. */
    public static int covering(int length) {
        int step = useVectors() ? Simd.COUNT : PADDING;
        return (length + step - 1) / step * step;
    }

    private static Kernels choose() {
        if (OBSTACLE.isEmpty()) {
            return new Kernels("vector", new VectorProducts(), new VectorElementwise(), new VectorDiagonals());
        }
        return new Kernels("scalar", new ScalarProducts(), new ScalarElementwise(), new ScalarDiagonals());
    }
}
