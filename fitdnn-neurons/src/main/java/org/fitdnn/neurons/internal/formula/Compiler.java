package org.fitdnn.neurons.internal.formula;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.stream.IntStream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.internal.kernels.formula.Equations;
import org.fitdnn.internal.kernels.formula.Operation;
import org.fitdnn.internal.kernels.formula.Terms;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns terms into a Java class, so that a formula runs as fast as if it had been written in Java. The class holds
 * straight-line arithmetic on numbers. No name or other text of the user's gets into it.
 */
public final class Compiler {
    private static final String BASE = Type.getInternalName(Compiled.class);
    private static final String CONSTRUCTOR =
            "([D[D" + Type.getDescriptor(Compiled.Description.class) + Type.getDescriptor(Equations.class) + ")V";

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
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        type.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, BASE + "Formulas", null, BASE, null);
        writeConstructor(type);
        writeFilling(type, "rate", terms, rates);
        writeFilling(type, "rateJacobian", terms, equations.jacobian());
        writeFilling(type, "outputGradient", terms, equations.outputGradient());
        MethodVisitor method = type.visitMethod(Opcodes.ACC_PUBLIC, "output", "([DD)D", null, null);
        load(method, terms.get(output), compute(method, terms, output)[output]);
        end(method, Opcodes.DRETURN);
        try {
            return new Compiler(
                    MethodHandles.lookup()
                            .defineHiddenClass(type.toByteArray(), true)
                            .lookupClass()
                            .asSubclass(Compiled.class)
                            .getDeclaredConstructor(
                                    double[].class, double[].class, Compiled.Description.class, Equations.class),
                    equations);
        } catch (MethodTooLargeException e) {
            throw tooLarge();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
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
        MethodVisitor method = type.visitMethod(Opcodes.ACC_PUBLIC, name, "([DD[D)V", null, null);
        int[] locals = compute(method, terms, results);
        for (int i = 0; i < results.length; i++) {
            method.visitVarInsn(Opcodes.ALOAD, OUT);
            method.visitLdcInsn(i);
            load(method, terms.get(results[i]), locals[results[i]]);
            method.visitInsn(Opcodes.DASTORE);
        }
        end(method, Opcodes.RETURN);
    }

    /** Computes each term that the results need, and returns the local variable that holds it. */
    private static int[] compute(MethodVisitor method, Terms terms, int... results) {
        boolean[] needed = terms.neededFor(results);
        int[] locals = new int[needed.length];
        for (int at = 0, free = FIRST_FREE; at < needed.length; at++) {
            Terms.Term term = terms.get(at);
            if (needed[at] && term.operation() != Operation.CONSTANT) {
                if (term.operation().operands() > 0) {
                    load(method, terms.get(term.left()), locals[term.left()]);
                }
                if (term.operation().operands() > 1) {
                    load(method, terms.get(term.right()), locals[term.right()]);
                }
                operate(method, term);
                method.visitVarInsn(Opcodes.DSTORE, free);
                locals[at] = free;
                free += 2;
            }
        }
        return locals;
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

    private static void load(MethodVisitor method, Terms.Term term, int local) {
        if (term.operation() == Operation.CONSTANT) {
            method.visitLdcInsn(term.value());
        } else {
            method.visitVarInsn(Opcodes.DLOAD, local);
        }
    }

    private static void end(MethodVisitor method, int instruction) {
        method.visitInsn(instruction);
        method.visitMaxs(0, 0);
        method.visitEnd();
    }
}
