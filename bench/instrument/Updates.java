import java.util.Random;
import java.util.function.IntSupplier;

/** Times updates of the collections in test-workspaces, and prints the nanoseconds per update. */
public class Updates {
    /** Of the warm-up, and then of the measurement. */
    private static final long NANOS = 1_500_000_000L;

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

    public static void main(String[] args) {
        boolean isList = args[0].equals("list");
        Integer[] keys = new Random(1).ints().distinct().limit(8L * SIZE).boxed().toArray(Integer[]::new);
        Chain<Integer>/*<world>*/ chain = new Chain<>/*<world>*/();
        Tree<Integer, Integer>/*<world>*/ tree = new Tree<>/*<world>*/();
        for (int index = 0; index < SIZE; index++) {
            chain.addLast(keys[index]);
        }
        IntSupplier batch = isList ? () -> list(chain, keys) : () -> tree(tree, keys);
        time(batch);
        System.out.println(time(batch) + " " + (chain.size() + tree.size()));
    }

    /** The processor time of the whole JVM counts the collector, and not the waits on a busy machine. */
    private static double time(IntSupplier batch) {
        long start = processorNanos();
        long updates = 0;
        while (processorNanos() - start < NANOS) {
            for (long end = System.nanoTime() + NANOS / 10; System.nanoTime() < end; ) {
                updates += batch.getAsInt();
            }
        }
        return (processorNanos() - start) / (double) updates;
    }

    private static long processorNanos() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }
}
