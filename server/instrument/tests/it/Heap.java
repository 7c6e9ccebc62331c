package harness;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Runs generated programs and walks their heaps. It knows nothing of the runtime: owners come from the numbers that
 * each object is given when it is made, and references from reflection.
 */
public final class Heap {
    private static final List<Object> NODES = new ArrayList<>();
    private static final List<Integer> OWNERS = new ArrayList<>();
    private static Random random;
    private static Class<?> program;
    private static int fuel;
    private static int walks;
    private static int stopped;
    private static boolean isBroken;

    private Heap() {}

    /** Ids count from 1; 0 is the world. */
    public static int nextId() {
        return NODES.size() + 1;
    }

    public static void add(Object node) {
        NODES.add(node);
        OWNERS.add((int) read(node, "ownerId"));
    }

    public static boolean flip() {
        return random.nextBoolean();
    }

    public static void refuel() {
        fuel = 6;
    }

    public static boolean enter() {
        return fuel-- > 0;
    }

    public static void caught(Throwable thrown) {
        if (thrown.getClass().getName().equals("tenure.runtime.OwnershipError")) {
            stopped++;
        } else if (!(thrown instanceof NullPointerException || thrown instanceof IndexOutOfBoundsException)) {
            throw new AssertionError(thrown);
        }
    }

    /** Owners as dominators: whatever refers to an object is inside that object's owner. */
    public static void walk() {
        walks++;
        try {
            for (Field field : program.getFields()) {
                if (Modifier.isStatic(field.getModifiers())) {
                    check(0, field.get(null));
                } else if (!field.getType().isPrimitive()) {
                    for (int id = 1; id <= NODES.size(); id++) {
                        follow(id, field.get(NODES.get(id - 1)));
                    }
                }
            }
        } catch (IllegalAccessException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static void follow(int id, Object target) {
        List<?> elements = target instanceof Object[] array ? Arrays.asList(array) : target instanceof List<?> list ? list : null;
        if (elements == null) {
            check(id, target);
            return;
        }
        boolean isOwn = (boolean) read(NODES.get(id - 1), target instanceof List ? "ownsList" : "ownsSlots");
        elements.forEach(element -> check(isOwn ? id : OWNERS.get(id - 1), element));
    }

    private static void check(int holder, Object target) {
        int owner = target == null ? 0 : (int) read(target, "ownerId");
        while (holder != owner && holder != 0) {
            holder = OWNERS.get(holder - 1);
        }
        isBroken |= holder != owner;
    }

    private static Object read(Object node, String name) {
        try {
            return program.getField(name).get(node);
        } catch (ReflectiveOperationException impossible) {
            throw new AssertionError(impossible);
        }
    }

    /** Prints, for each package named, whether the invariant broke, how many walks ran and how many checks failed. */
    public static void main(String[] packages) throws ReflectiveOperationException {
        for (String name : packages) {
            NODES.clear();
            OWNERS.clear();
            random = new Random(1);
            walks = 0;
            stopped = 0;
            isBroken = false;
            program = Class.forName(name + ".Node");
            program.getMethod("start").invoke(null);
            System.out.println(name + " " + isBroken + " " + walks + " " + stopped);
        }
    }
}
