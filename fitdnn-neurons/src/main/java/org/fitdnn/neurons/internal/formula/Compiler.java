package org.fitdnn.neurons.internal.formula;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns terms into a Java class, so that a formula runs as fast as if it had been written in Java. The class holds
 * straight-line arithmetic on numbers. No name or other text of the user's gets into it.
 */
public final class Compiler {
    private static final String BASE = Type.getInternalName(Compiled.class);
    private static final String NAME = BASE + "Formulas";
    private static final String CONSTRUCTOR =
            "([D[D" + Type.getDescriptor(Compiled.Description.class) + Type.getDescriptor(Equations.class) + ")V";

    /** HotSpot only interprets a method of more than 8,000 bytes, and a term takes up to 29. */
    private static final int MOST_TERMS_IN_A_METHOD = 256;

    private static final String FILLING = "([DD[D)V";

    // The local variables of a method (double[] state, double a, double[] out). A double takes two.
    private static final int STATE = 1;
    private static final int DRIVE = 2;
    private static final int OUT = 4;
    private static final int FIRST_FREE = 5;

    private final Constructor<? extends Compiled> constructor;
    private final Equations equations;

    private Compiler(Constructor<? extends Compiled> constructor, Equations equations) {
        this.constructor = constructor;
        this.equations = equations;
    }

    /** Room for a user's formulas. */
    public static Terms newTerms() {
        return new Terms(Compiler::tooLarge);
    }

    private static BadInputException tooLarge() {
        return new BadInputException("the formulas and their derivatives are too long to compile; simplify them");
    }

    /** Compiles s′ = rates and x = output, with their derivatives in the states and the drive. */
    public static Compiler of(Terms terms, int[] rates, int output) {
        Equations equations = new Equations(terms, rates, output);
        try {
            return new Compiler(
                    MethodHandles.lookup()
                            .defineHiddenClass(classFile(equations), true)
                            .lookupClass()
                            .asSubclass(Compiled.class)
                            .getDeclaredConstructor(
                                    double[].class, double[].class, Compiled.Description.class, Equations.class),
                    equations);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static byte[] classFile(Equations equations) {
        Terms terms = equations.terms();
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, NAME, null, BASE, null);
        writeConstructor(type);
        writeFilling(type, "rate", terms, equations.rates());
        writeFilling(type, "rateJacobian", terms, equations.jacobian());
        writeFilling(type, "outputGradient", terms, equations.outputGradient());
        Body output = new Body(type.visitMethod(Opcodes.ACC_PUBLIC, "output", "([DD)D", null, null), terms);
        output.compute(type, "output", equations.output());
        output.load(equations.output());
        end(output.method, Opcodes.DRETURN);
        return type.toByteArray();
    }

    /** A neuron that runs the compiled code. */
    public Compiled neuron(double[] parameters, double[] initialState, Compiled.Description description) {
        try {
            return constructor.newInstance(parameters, initialState, description, equations);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void writeConstructor(ClassWriter type) {
        MethodVisitor method = type.visitMethod(0, "<init>", CONSTRUCTOR, null, null);
        IntStream.range(0, 5).forEach(argument -> method.visitVarInsn(Opcodes.ALOAD, argument));
        method.visitMethodInsn(Opcodes.INVOKESPECIAL, BASE, "<init>", CONSTRUCTOR, false);
        end(method, Opcodes.RETURN);
    }

    private static void writeFilling(ClassWriter type, String name, Terms terms, int[] results) {
        Body body = new Body(type.visitMethod(Opcodes.ACC_PUBLIC, name, FILLING, null, null), terms);
        body.compute(type, name, results);
        for (int i = 0; i < results.length; i++) {
            body.fill(i, results[i]);
        }
        end(body.method, Opcodes.RETURN);
    }

    /** The code of one method, and where it finds the value of each term. */
    private static final class Body {
        private final MethodVisitor method;
        private final Terms terms;
        private final Map<Integer, Integer> locals = new HashMap<>();
        /** The places of the terms that pass between methods, in the array that the local {@link #sharedArray} holds. */
        private Map<Integer, Integer> shared = new HashMap<>();

        private int sharedArray = OUT;

        Body(MethodVisitor method, Terms terms) {
            this.method = method;
            this.terms = terms;
        }

        /** Makes the results ready to {@link #load}. Long formulas are computed by further methods, piece by piece. */
        void compute(ClassWriter type, String name, int... results) {
            boolean[] needed = terms.neededFor(results);
            int[] work = IntStream.range(0, needed.length)
                    .filter(at -> needed[at] && terms.get(at).operation() != Operation.CONSTANT)
                    .toArray();
            if (work.length <= MOST_TERMS_IN_A_METHOD) {
                IntStream.of(work).forEach(this::computeHere);
                return;
            }
            share(work, results);
            for (int first = 0; first < work.length; first += MOST_TERMS_IN_A_METHOD) {
                Body piece = new Body(type.visitMethod(Opcodes.ACC_PRIVATE, name + first, FILLING, null, null), terms);
                piece.shared = shared;
                IntStream.of(work).skip(first).limit(MOST_TERMS_IN_A_METHOD).forEach(piece::computeHere);
                end(piece.method, Opcodes.RETURN);
                method.visitVarInsn(Opcodes.ALOAD, 0);
                method.visitVarInsn(Opcodes.ALOAD, STATE);
                method.visitVarInsn(Opcodes.DLOAD, DRIVE);
                method.visitVarInsn(Opcodes.ALOAD, sharedArray);
                method.visitMethodInsn(Opcodes.INVOKESPECIAL, NAME, name + first, FILLING, false);
            }
        }

        /** Makes an array for the results, and for whatever a later piece needs. */
        private void share(int[] work, int[] results) {
            IntStream handedOn = IntStream.range(0, work.length)
                    .filter(i -> terms.get(work[i]).operation().operands() > 0)
                    .flatMap(i -> IntStream.of(
                                    terms.get(work[i]).left(),
                                    terms.get(work[i]).right())
                            .filter(operand -> operand < work[i - i % MOST_TERMS_IN_A_METHOD]));
            IntStream.concat(IntStream.of(results), handedOn).forEach(term -> shared.putIfAbsent(term, shared.size()));
            sharedArray = FIRST_FREE;
            method.visitLdcInsn(shared.size());
            method.visitIntInsn(Opcodes.NEWARRAY, Opcodes.T_DOUBLE);
            method.visitVarInsn(Opcodes.ASTORE, sharedArray);
        }

        private void computeHere(int number) {
            Terms.Term term = terms.get(number);
            IntStream.of(term.left(), term.right())
                    .limit(term.operation().operands())
                    .forEach(this::load);
            operate(method, term);
            int local = FIRST_FREE + 2 * locals.size();
            method.visitVarInsn(Opcodes.DSTORE, local);
            locals.put(number, local);
            if (shared.containsKey(number)) {
                fill(shared.get(number), number);
            }
        }

        /** Stores a term in the array that the method was given. */
        void fill(int place, int term) {
            method.visitVarInsn(Opcodes.ALOAD, OUT);
            method.visitLdcInsn(place);
            load(term);
            method.visitInsn(Opcodes.DASTORE);
        }

        void load(int term) {
            if (terms.get(term).operation() == Operation.CONSTANT) {
                method.visitLdcInsn(terms.get(term).value());
            } else if (locals.containsKey(term)) {
                method.visitVarInsn(Opcodes.DLOAD, locals.get(term));
            } else {
                method.visitVarInsn(Opcodes.ALOAD, sharedArray);
                loadElement(method, Objects.requireNonNull(shared.get(term)));
            }
        }
    }

    private static void operate(MethodVisitor method, Terms.Term term) {
        Operation operation = term.operation();
        switch (operation) {
            case DRIVE -> method.visitVarInsn(Opcodes.DLOAD, DRIVE);
            case STATE -> {
                method.visitVarInsn(Opcodes.ALOAD, STATE);
                loadElement(method, term.left());
            }
            case PARAMETER -> {
                method.visitVarInsn(Opcodes.ALOAD, 0);
                method.visitFieldInsn(Opcodes.GETFIELD, BASE, "parameters", "[D");
                loadElement(method, term.left());
            }
            case PLUS -> method.visitInsn(Opcodes.DADD);
            case MINUS -> method.visitInsn(Opcodes.DSUB);
            case TIMES -> method.visitInsn(Opcodes.DMUL);
            case OVER -> method.visitInsn(Opcodes.DDIV);
            default ->
                method.visitMethodInsn(
                        Opcodes.INVOKESTATIC,
                        operation == Operation.ABOVE || operation == Operation.CHAIN
                                ? Type.getInternalName(Operation.class)
                                : "java/lang/Math",
                        operation.symbol(),
                        "(" + "D".repeat(operation.operands()) + ")D",
                        false);
        }
    }

    private static void loadElement(MethodVisitor method, int index) {
        method.visitLdcInsn(index);
        method.visitInsn(Opcodes.DALOAD);
    }

    private static void end(MethodVisitor method, int instruction) {
        method.visitInsn(instruction);
        method.visitMaxs(0, 0);
        method.visitEnd();
    }
}
