import java.util.Arrays;
import java.util.Random;

/** Times updates of the collections in test-workspaces, and prints the median nanoseconds per update. */
public class Updates {
    private static final int WARM_UP_ROUNDS = 15;
    private static final int ROUNDS = 25;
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
        double[] times = new double[ROUNDS];
        for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
            long updates = 0;
            long start = System.nanoTime();
            while (System.nanoTime() - start < 40_000_000) {
                updates += isList ? list(chain, keys) : tree(tree, keys);
            }
            times[Math.max(round, 0)] = (System.nanoTime() - start) / (double) updates;
        }
        Arrays.sort(times);
        System.out.println(times[ROUNDS / 2] + " " + (chain.size() + tree.size()));
    }
}
