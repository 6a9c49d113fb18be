package org.fitdnn.internal.kernels;

import java.lang.invoke.MethodHandles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.Vector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;
import org.fitdnn.internal.kernels.formula.Operation;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns arithmetic on the rows of an array into a class with one loop over their vectors, in which intermediate values stay
 * in registers. Only operations and the numbers of rows get into it, so neurons that differ in their constants share it.
 */
final class LaneCompiler {
    /** Writes one row from one or two others. */
    record Instruction(Operation operation, int row, int left, int right) {}

    /** The value that the row {@code from} has within a loop is kept in a row of the array. */
    record Store(int row, int from) {}

    /** Stores take place after all else, and at once. */
    record Loop(List<Instruction> instructions, List<Store> stores, int width) {}

    private static final Map<Operation, String> METHODS = Map.of(
            Operation.PLUS,
            "add",
            Operation.MINUS,
            "sub",
            Operation.TIMES,
            "mul",
            Operation.OVER,
            "div",
            Operation.MAX,
            "max",
            Operation.MIN,
            "min",
            Operation.SQRT,
            "sqrt",
            Operation.ABS,
            "abs");

    private static final Map<Loop, Pass> COMPILED = new ConcurrentHashMap<>();

    private static final Type FLOATS = Type.getType(FloatVector.class);
    private static final Type VECTOR = Type.getType(Vector.class);
    private static final Type MASK = Type.getType(VectorMask.class);
    private static final Type SPECIES = Type.getType(VectorSpecies.class);
    private static final Type ARRAY = Type.getType(float[].class);
    private static final String PASS = Type.getInternalName(Pass.class);

    // The local variables of the method.
    private static final int ROWS = 1;
    private static final int LANE = 2;
    private static final int FIRST_FREE = 3;

    private final MethodVisitor method;
    private final int width;
    private final Map<Integer, Integer> locals = new HashMap<>();

    /** One sweep over the lanes of some rows. */
    abstract static class Pass {
        abstract void run(float[] rows);
    }

    private LaneCompiler(MethodVisitor method, int width) {
        this.method = method;
        this.width = width;
    }

    static boolean canCompile(Operation operation) {
        return METHODS.containsKey(operation) || operation == Operation.ABOVE || operation == Operation.CHAIN;
    }

    static Pass compile(Loop loop) {
        return COMPILED.computeIfAbsent(loop, LaneCompiler::define);
    }

    private static Pass define(Loop loop) {
        ClassWriter type = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
        type.visit(Opcodes.V17, Opcodes.ACC_FINAL | Opcodes.ACC_SUPER, PASS + "Loop", null, PASS, null);
        MethodVisitor constructor = type.visitMethod(0, "<init>", "()V", null, null);
        constructor.visitVarInsn(Opcodes.ALOAD, 0);
        constructor.visitMethodInsn(Opcodes.INVOKESPECIAL, PASS, "<init>", "()V", false);
        end(constructor);
        new LaneCompiler(type.visitMethod(0, "run", "([F)V", null, null), loop.width).write(loop);
        try {
            return MethodHandles.lookup()
                    .defineHiddenClass(type.toByteArray(), true)
                    .lookupClass()
                    .asSubclass(Pass.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static void end(MethodVisitor method) {
        method.visitInsn(Opcodes.RETURN);
        method.visitMaxs(0, 0);
        method.visitEnd();
    }

    private void write(Loop loop) {
        Label top = new Label();
        method.visitInsn(Opcodes.ICONST_0);
        method.visitVarInsn(Opcodes.ISTORE, LANE);
        method.visitLabel(top);
        for (Instruction instruction : loop.instructions) {
            operate(instruction);
            keepAs(instruction.row);
        }
        loop.stores.forEach(store -> load(store.from));
        for (int i = loop.stores.size() - 1; i >= 0; i--) {
            address(loop.stores.get(i).row);
            call("intoArray", Type.VOID_TYPE, ARRAY, Type.INT_TYPE);
        }
        method.visitIincInsn(LANE, Simd.COUNT);
        method.visitVarInsn(Opcodes.ILOAD, LANE);
        method.visitLdcInsn(width);
        method.visitJumpInsn(Opcodes.IF_ICMPLT, top);
        end(method);
    }

    private void operate(Instruction instruction) {
        switch (instruction.operation) {
            case ABOVE -> {
                constant(0);
                constant(1);
                load(instruction.right);
                load(instruction.left);
                blendWhere("lt");
            }
            case CHAIN -> {
                load(instruction.left);
                load(instruction.right);
                call("mul", FLOATS, VECTOR);
                constant(0);
                load(instruction.right);
                constant(0);
                blendWhere("eq");
            }
            case SQRT, ABS -> {
                load(instruction.left);
                call(instruction.operation.symbol(), FLOATS);
            }
            default -> {
                load(instruction.left);
                load(instruction.right);
                call(METHODS.getOrDefault(instruction.operation, ""), FLOATS, VECTOR);
            }
        }
    }

    /** Of the four vectors on the stack, takes the second where the last two compare so, and elsewhere the first. */
    private void blendWhere(String comparison) {
        call(comparison, MASK, VECTOR);
        call("blend", FLOATS, VECTOR, MASK);
    }

    private void load(int row) {
        if (!locals.containsKey(row)) {
            species();
            address(row);
            create("fromArray", SPECIES, ARRAY, Type.INT_TYPE);
            keepAs(row);
        }
        method.visitVarInsn(Opcodes.ALOAD, locals.getOrDefault(row, 0));
    }

    private void keepAs(int row) {
        method.visitVarInsn(Opcodes.ASTORE, locals.computeIfAbsent(row, fresh -> FIRST_FREE + locals.size()));
    }

    private void constant(float value) {
        species();
        method.visitLdcInsn(value);
        create("broadcast", SPECIES, Type.FLOAT_TYPE);
    }

    private void species() {
        method.visitFieldInsn(Opcodes.GETSTATIC, Type.getInternalName(Simd.class), "FLOATS", SPECIES.getDescriptor());
    }

    private void address(int row) {
        method.visitVarInsn(Opcodes.ALOAD, ROWS);
        method.visitVarInsn(Opcodes.ILOAD, LANE);
        method.visitLdcInsn(row * width);
        method.visitInsn(Opcodes.IADD);
    }

    private void create(String name, Type... arguments) {
        method.visitMethodInsn(
                Opcodes.INVOKESTATIC,
                FLOATS.getInternalName(),
                name,
                Type.getMethodDescriptor(FLOATS, arguments),
                false);
    }

    private void call(String name, Type result, Type... arguments) {
        method.visitMethodInsn(
                Opcodes.INVOKEVIRTUAL,
                FLOATS.getInternalName(),
                name,
                Type.getMethodDescriptor(result, arguments),
                false);
    }
}
