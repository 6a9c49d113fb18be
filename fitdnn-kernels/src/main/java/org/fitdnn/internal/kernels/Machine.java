package org.fitdnn.internal.kernels;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/**
 * Whether the Vector API is fast here. Where the processor or the compiler lacks something, the JDK emulates it, which
 * is far slower than plain loops: without FMA, each multiply-add goes through BigDecimal.
 */
final class Machine {
    private static final String VECTOR_MODULE = "jdk.incubator.vector";
    private static final String OPTIMISING_TIER = "4";

    private Machine() {}

    static Optional<String> obstacleToVectors() {
        if (ModuleLayer.boot().findModule(VECTOR_MODULE).isEmpty() && !loadVectorModule()) {
            return Optional.of("start Java with --add-modules " + VECTOR_MODULE);
        }
        if (differs("UseFMA", "true")) {
            return Optional.of("this processor or virtual machine offers no fused multiply-add (FMA)");
        }
        if (differs("UseCompiler", "true")
                || (differs("TieredCompilation", "false") && differs("TieredStopAtLevel", OPTIMISING_TIER))) {
            return Optional.of("Java's optimising compiler is turned off");
        }
        return Simd.areFast() ? Optional.empty() : Optional.of("this processor's vectors are too short");
    }

    /**
     * Java prints a warning at each start with --add-modules, but none for a module that is loaded later. Our launchers
     * allow that call. Anywhere else it is refused, and the flag is the way.
     */
    private static boolean loadVectorModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, VECTOR_MODULE);
            return true;
        } catch (ReflectiveOperationException refused) {
            return false;
        }
    }

    /** False if this Java does not tell. */
    private static boolean differs(String flag, String value) {
        try {
            HotSpotDiagnosticMXBean flags = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return flags != null && !flags.getVMOption(flag).getValue().equals(value);
        } catch (IllegalArgumentException | LinkageError notHotSpot) {
            return false;
        }
    }
}
