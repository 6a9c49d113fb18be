package org.fitdnn.datasets.internal.formats;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.fitdnn.api.BadInputException;
import org.fitdnn.datasets.internal.samples.Limits;
import org.fitdnn.datasets.internal.samples.NumberRows;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Python pickle as data. Nothing is imported or called: the few globals that describe a NumPy array are only
 * recognised, and any other is refused.
 */
final class Pickle {
    private static final int MOST_OPERATIONS = 20_000_000;
    private static final Object NONE = new Object();
    private static final Pattern ALLOWED = Pattern.compile(
            "numpy\\._?core\\.(multiarray\\.(_reconstruct|scalar)|numeric\\._frombuffer)|numpy\\.(ndarray|dtype)|_codecs\\.encode");

    private record Global(String name) {}

    private record Text(String value) {}

    /** An array or a dtype, before and after its state is set. */
    static final class Built {
        private final List<?> arguments;
        private List<?> state = List.of();

        private Built(List<?> arguments) {
            this.arguments = arguments;
        }

        /** The state is (version, shape, dtype, column-major, bytes). */
        NdArray toArray() {
            int[] shape = list(at(state, 1)).stream()
                    .mapToInt(size -> as(Integer.class, size))
                    .toArray();
            Built type = as(Built.class, at(state, 2));
            return NdArray.of(
                    shape,
                    Integer.valueOf(1).equals(at(state, 3)),
                    text(at(type.state, 1)) + text(at(type.arguments, 0)),
                    as(byte[].class, at(state, 4)));
        }
    }

    private final DataInputStream in;
    private final long available;
    private final List<Object> stack = new ArrayList<>();
    private final Deque<Integer> marks = new ArrayDeque<>();
    private final Map<Integer, Object> memo = new HashMap<>();
    private long taken;

    private Pickle(DataInputStream in, long available) {
        this.in = in;
        this.available = available;
    }

    /** The dictionary that a file holds. */
    static Map<?, ?> read(Path file) throws IOException {
        try (DataInputStream in = Content.open(file)) {
            Pickle pickle = new Pickle(in, Content.mostBytes(file));
            for (int count = 0; count < MOST_OPERATIONS; count++) {
                int code = in.readUnsignedByte();
                if (code == '.') {
                    return as(Map.class, pickle.pop());
                }
                Limits.requireMemory(pickle.taken + 64.0 * count);
                pickle.step(code);
            }
            throw new BadInputException("a pickle may have at most " + MOST_OPERATIONS + " operations");
        }
    }

    private void step(int code) throws IOException {
        switch (code) {
            case 0x80 -> in.skipNBytes(1);
            case 0x95 -> in.skipNBytes(8);
            case '(' -> marks.push(stack.size());
            case 'N' -> stack.add(NONE);
            case 0x88, 0x89 -> stack.add(code == 0x88 ? 1 : 0);
            case 'K' -> stack.add(number(1));
            case 'M' -> stack.add(number(2));
            case 'J' -> stack.add(number(4));
            case 'U', 'C' -> stack.add(bytes(number(1)));
            case 'T', 'B' -> stack.add(bytes(number(4)));
            case 0x8E, 0x96 -> stack.add(bytes(longLength()));
            case 0x8C, 'X' ->
                stack.add(new Text(new String(bytes(number(code == 'X' ? 4 : 1)), StandardCharsets.UTF_8)));
            case 'q' -> memo.put(number(1), peek());
            case 'r' -> memo.put(number(4), peek());
            case 0x94 -> memo.put(memo.size(), peek());
            case 'h', 'j' -> stack.add(as(Object.class, memo.get(number(code == 'h' ? 1 : 4))));
            case ']', ')' -> stack.add(new ArrayList<>());
            case '}' -> stack.add(new HashMap<>());
            case 't' -> stack.add(popFrom(mark()));
            case 0x85, 0x86, 0x87 -> stack.add(popFrom(stack.size() - (code - 0x84)));
            case 'a', 'e' -> append(popFrom(code == 'a' ? stack.size() - 1 : mark()));
            case 's', 'u' -> put(popFrom(code == 's' ? stack.size() - 2 : mark()));
            case 'c' -> stack.add(global(line() + "." + line()));
            case 0x93 ->
                stack.add(global(
                        popFrom(stack.size() - 2).stream().map(Pickle::text).collect(Collectors.joining("."))));
            case 'R' -> reduce(list(pop()), as(Global.class, pop()));
            case 'b' -> {
                List<?> state = list(pop());
                as(Built.class, peek()).state = state;
            }
            default ->
                throw new BadInputException("the pickle holds the operation 0x" + Integer.toHexString(code)
                        + ", which plain data does not need");
        }
    }

    private static Global global(String name) {
        if (!ALLOWED.matcher(name).matches()) {
            throw new BadInputException("the pickle refers to " + name
                    + ", which is not allowed: only NumPy arrays are read, and nothing is run");
        }
        return new Global(name);
    }

    /** Python 3 writes bytes into protocol 2 as a text to be encoded as Latin-1. */
    private void reduce(List<?> arguments, Global callable) {
        if (callable.name.equals("_codecs.encode")) {
            String latin = as(Text.class, at(arguments, 0)).value;
            taken += latin.length();
            stack.add(latin.getBytes(StandardCharsets.ISO_8859_1));
        } else if (callable.name.endsWith("_frombuffer")) {
            // Protocol 5 gives (bytes, dtype, shape, order).
            stack.add(array(
                    at(arguments, 2), at(arguments, 1), text(at(arguments, 3)).equals("F"), at(arguments, 0)));
        } else if (callable.name.endsWith("scalar")) {
            stack.add(array(List.of(1), at(arguments, 0), false, at(arguments, 1)));
        } else {
            stack.add(new Built(arguments));
        }
    }

    private static Built array(Object shape, Object type, boolean columnMajor, Object bytes) {
        Built array = new Built(List.of());
        array.state = List.of(1, shape, type, columnMajor ? 1 : 0, bytes);
        return array;
    }

    /** Whole numbers, from an array or from a list of Python's or NumPy's integers. */
    static List<Integer> integers(@Nullable Object value) {
        if (value instanceof Built array) {
            NumberRows rows = array.toArray().toTargets().rows();
            if (rows.width() > 1 || rows.column(0).anyMatch(label -> label != (int) label)) {
                throw new BadInputException("its labels must be one whole number for each image");
            }
            return rows.column(0).mapToObj(label -> (int) label).toList();
        }
        return list(value).stream()
                .map(item -> item instanceof Built ? integers(item).get(0) : as(Integer.class, item))
                .toList();
    }

    @SuppressWarnings("unchecked") // Every list on the stack was made here, for any object.
    private void append(List<Object> items) {
        as(List.class, peek()).addAll(items);
    }

    @SuppressWarnings("unchecked") // Likewise every map.
    private void put(List<Object> pairs) {
        for (int i = 0; i < pairs.size(); i += 2) {
            as(Map.class, peek()).put(text(pairs.get(i)), at(pairs, i + 1));
        }
    }

    private int mark() {
        return as(Integer.class, marks.poll());
    }

    private Object peek() {
        return at(stack, stack.size() - 1);
    }

    private Object pop() {
        return popFrom(stack.size() - 1).get(0);
    }

    private List<Object> popFrom(int first) {
        if (first < 0 || first > stack.size()) {
            throw damaged();
        }
        List<Object> top = stack.subList(first, stack.size());
        List<Object> items = new ArrayList<>(top);
        top.clear();
        return items;
    }

    private int number(int length) throws IOException {
        int value = 0;
        for (int i = 0; i < length; i++) {
            value |= in.readUnsignedByte() << (8 * i);
        }
        return value;
    }

    private int longLength() throws IOException {
        long length = Long.reverseBytes(in.readLong());
        Content.requireClaim(NdArray.unsigned(length), available);
        return Limits.arrayLength((double) length);
    }

    private byte[] bytes(int length) throws IOException {
        Content.requireClaim((double) Integer.toUnsignedLong(length), available);
        taken += length;
        Limits.requireMemory((double) taken);
        return Content.read(in, length, available);
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.readUnsignedByte(); c != '\n' && line.length() < 100; c = in.readUnsignedByte()) {
            line.append(c < ' ' ? '?' : (char) c);
        }
        return line.toString();
    }

    static String text(@Nullable Object value) {
        if (value instanceof Text text) {
            return text.value;
        }
        byte[] utf8 = as(byte[].class, value);
        return new String(utf8, 0, Math.min(utf8.length, 1000), StandardCharsets.UTF_8);
    }

    static List<?> list(@Nullable Object value) {
        return as(List.class, value);
    }

    static <T> T as(Class<T> type, @Nullable Object value) {
        if (!type.isInstance(value)) {
            throw damaged();
        }
        return type.cast(value);
    }

    private static Object at(List<?> list, int index) {
        return as(Object.class, index >= 0 && index < list.size() ? list.get(index) : null);
    }

    private static BadInputException damaged() {
        return new BadInputException("the pickle is damaged, or does not have the structure of a CIFAR batch");
    }
}
