import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Random;
import java.util.function.IntSupplier;

/** Updates a collection of test-workspaces for one turn each time it reads a byte, and prints what that took. */
public class Updates {
    private static final long TURN_NANOS = 50_000_000L;

    private static final int SIZE = 1 << 12;

    /** Half of the updates add an element and half remove one, so the list keeps its size. */
    private static int list(Chain<Integer>/*<world>*/ chain, Integer[] keys) {
        for (Integer key : keys) {
            chain.addLast(key);
            chain.removeFirst();
        }
        return 2 * keys.length;
    }

    /** Every update adds or removes a node. */
    private static int tree(Tree<Integer, Integer>/*<world>*/ tree, Integer[] keys) {
        for (int index = 0; index < keys.length; index++) {
            tree.put(keys[index], keys[index]);
            tree.remove(keys[(index + keys.length - SIZE) % keys.length]);
        }
        return 2 * keys.length;
    }

    public static void main(String[] args) throws IOException {
        boolean isList = args[0].equals("list");
        Integer[] keys = new Random(1).ints().distinct().limit(8L * SIZE).boxed().toArray(Integer[]::new);
        Chain<Integer>/*<world>*/ chain = new Chain<>/*<world>*/();
        Tree<Integer, Integer>/*<world>*/ tree = new Tree<>/*<world>*/();
        for (int index = 0; index < SIZE; index++) {
            chain.addLast(keys[index]);
        }
        IntSupplier batch = isList ? () -> list(chain, keys) : () -> tree(tree, keys);
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        while (System.in.read() >= 0) {
            long start = threads.getCurrentThreadCpuTime();
            long updates = 0;
            long nanos = 0;
            for (; nanos < TURN_NANOS; nanos = threads.getCurrentThreadCpuTime() - start) {
                updates += batch.getAsInt();
            }
            long wholeJvm = ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
            System.out.println(updates + " " + nanos + " " + wholeJvm + " " + (chain.size() + tree.size()));
        }
    }
}
