import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Random;
import org.fitdnn.Fitdnn;
import org.fitdnn.training.Predictor;

/**
 * The Java side of series.py. For each line "STEPS CHUNK" that it reads, it predicts so many steps of one stream, a chunk in
 * each call, and prints the seconds.
 *
 * <pre>java @config/java-options -cp 'target/lib/*' benchmarks/Stream.java RUN</pre>
 */
public final class Stream {
    private Stream() {}

    public static void main(String[] arguments) throws IOException {
        Fitdnn fitdnn = Fitdnn.create();
        Predictor predictor = fitdnn.predictor(fitdnn.open(Path.of(arguments[0])));
        Random random = new Random(1);
        BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String order = orders.readLine(); order != null; order = orders.readLine()) {
            int steps = Integer.parseInt(order.split(" ")[0]);
            double[][][] chunks = new double[steps / Integer.parseInt(order.split(" ")[1])][][];
            for (int i = 0; i < chunks.length; i++) {
                chunks[i] = random.doubles(steps / chunks.length, 0, 0.5)
                        .mapToObj(u -> new double[] {u})
                        .toArray(double[][]::new);
            }
            long started = System.nanoTime();
            for (double[][] chunk : chunks) {
                predictor.next(chunk);
            }
            System.out.println((System.nanoTime() - started) / 1e9);
        }
    }
}
