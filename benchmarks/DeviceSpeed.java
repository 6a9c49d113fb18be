import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.neuron.GeneralNeuron;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.plugin.Catalog;

/**
 * Times a device file against the same device written in Java: the four calls that a solver makes at each point.
 *
 * <pre>java -cp 'target/lib/*' benchmarks/DeviceSpeed.java</pre>
 */
public final class DeviceSpeed {
    private static final int CALLS = 1_000_000;
    private static final int ROUNDS = 9;

    private static final Map<String, String> FILES = Map.of("laser", """
            drive = "a"
            output = "s / (tau_p * 5e-3 / charge)"
            operating-point = { time-unit = 1e-10 }
            parameters = { tau_p = 2e-12, tau_s = 2e-9, g = 1.2e4, n0 = 1.5e8, charge = 1.602176634e-19 }
            define = { gain = "g * (n - n0) / (1 + 5e-7 * s)", current = "20e-3 + 5e-3 * a / sqrt(1 + a^2)" }
            [states]
            s = "(gain - 1 / tau_p) * s + 1e-4 * n / tau_s"
            n = "current / charge - n / tau_s - gain * s"
            """, "soa", """
            drive = "a"
            output = "p * exp(h)"
            define.p = "0.05 * (a + sqrt(a^2 + 1))"
            states.h = "3.04 - h - p * (exp(h) - 1)"
            """, "bandpass-oeo", """
            drive = "a"
            output = "x"
            states = { x = "cos(a - pi / 4)^2 - 1.01 * x - y", y = "x / 100" }
            """);

    private DeviceSpeed() {}

    public static void main(String[] arguments) {
        Catalog catalog = Fitdnn.create().catalog();
        for (String name : FILES.keySet().stream().sorted().toList()) {
            GeneralNeuron java = (GeneralNeuron) catalog.create(Neuron.class, name);
            GeneralNeuron file = (GeneralNeuron)
                    catalog.create(Neuron.class, "device:operating-point=none", Map.of("text", FILES.get(name)));
            double[] ratios = new double[ROUNDS];
            Arrays.setAll(ratios, round -> time(file) / time(java));
            Arrays.sort(ratios);
            System.out.printf(
                    Locale.ROOT,
                    "%s: x = %.6f in Java and %.6f from the file, which takes %.2f times as long%n",
                    name,
                    java.output(java.initialState(), 0.5),
                    file.output(file.initialState(), 0.5),
                    ratios[ROUNDS / 2]);
        }
    }

    private static double time(GeneralNeuron neuron) {
        double[] state = neuron.initialState();
        double[] out = new double[state.length * (state.length + 1)];
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        for (int call = 0; call < CALLS; call++) {
            double a = 4.0 * call / CALLS - 2;
            neuron.rate(state, a, out);
            neuron.rateJacobian(state, a, out);
            neuron.outputGradient(state, a, out);
            // Feeding the result back keeps the compiler from dropping the calls.
            state[0] += 1e-15 * (out[0] + neuron.output(state, a));
        }
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start;
    }
}
