import org.fitdnn.internal.kernels.Kernels;
import org.fitdnn.internal.kernels.View;

/** Prints the best rate, in GFLOP/s, of the matrix product on operands that fit the first-level cache. */
public final class Peak {
    private static final int ROWS = 24;
    private static final int INNER = 96;
    private static final int WIDTH = 48;
    private static final int REPEATS = 2000;

    private Peak() {}

    public static void main(String[] arguments) {
        View a = View.rows(new float[ROWS * INNER], INNER);
        View b = View.rows(new float[INNER * WIDTH], WIDTH);
        View c = View.rows(new float[ROWS * WIDTH], WIDTH);
        double best = 0;
        for (long end = System.nanoTime() + 3_000_000_000L; System.nanoTime() < end; ) {
            long started = System.nanoTime();
            for (int i = 0; i < REPEATS; i++) {
                Kernels.products().multiplyAdd(ROWS, INNER, WIDTH, a, b, c);
            }
            best = Math.max(best, 2.0 * ROWS * INNER * WIDTH * REPEATS / (System.nanoTime() - started));
        }
        System.out.println(best);
    }
}
