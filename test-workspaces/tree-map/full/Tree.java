import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/** A sorted map, kept as an AVL tree. No object outside it, apart from its iterators, can refer to a node. */
public class Tree<K extends Comparable<K>, V>/*<owner>*/ implements Iterable<K> {
    private static final class Node<K, V>/*<owner>*/ {
        K key;
        V value;
        int height = 1;
        Node<K, V>/*<owner>*/ parent;
        Node<K, V>/*<owner>*/ left;
        Node<K, V>/*<owner>*/ right;

        Node(K key, V value, Node<K, V>/*<owner>*/ parent) {
            this.key = key;
            this.value = value;
            this.parent = parent;
        }

        int tilt() {
            return (left == null ? 0 : left.height) - (right == null ? 0 : right.height);
        }

        void measure() {
            height = 1 + Math.max(left == null ? 0 : left.height, right == null ? 0 : right.height);
        }

        Node<K, V>/*<owner>*/ leftmost() {
            Node<K, V>/*<owner>*/ node = this;
            while (node.left != null) {
                node = node.left;
            }
            return node;
        }

        Node<K, V>/*<owner>*/ successor() {
            if (right != null) {
                return right.leftmost();
            }
            Node<K, V>/*<owner>*/ node = this;
            while (node.parent != null && node.parent.right == node) {
                node = node.parent;
            }
            return node.parent;
        }
    }

    private Node<K, V>/*<this>*/ root;
    private int size;

    public Tree() {}

    /** Takes linear time. The keys must be in ascending order. */
    public Tree(List<K> keys, List<V> values) {
        root = build/*<this>*/(keys, values, 0, keys.size(), null);
        size = keys.size();
    }

    /** Being static, it has no {@code this} to own the nodes, and so takes their owner as a parameter. */
    private static <K, V> Node<K, V>/*<tree>*/ build/*<tree>*/(
            List<K> keys, List<V> values, int from, int to, Node<K, V>/*<tree>*/ parent) {
        if (from == to) {
            return null;
        }
        int middle = (from + to) >>> 1;
        Node<K, V>/*<tree>*/ node = new Node<>/*<tree>*/(keys.get(middle), values.get(middle), parent);
        node.left = build/*<tree>*/(keys, values, from, middle, node);
        node.right = build/*<tree>*/(keys, values, middle + 1, to, node);
        node.measure();
        return node;
    }

    public int size() {
        return size;
    }

    public V get(K key) {
        Node<K, V>/*<this>*/ node = find(key);
        return node == null ? null : node.value;
    }

    public void put(K key, V value) {
        Node<K, V>/*<this>*/ parent = null;
        int order = 0;
        for (Node<K, V>/*<this>*/ node = root; node != null; node = order < 0 ? node.left : node.right) {
            parent = node;
            order = key.compareTo(node.key);
            if (order == 0) {
                node.value = value;
                return;
            }
        }
        Node<K, V>/*<this>*/ leaf = new Node<>/*<this>*/(key, value, parent);
        if (parent == null) {
            root = leaf;
        } else if (order < 0) {
            parent.left = leaf;
        } else {
            parent.right = leaf;
        }
        size++;
        rebalance(parent);
    }

    public boolean remove(K key) {
        Node<K, V>/*<this>*/ node = find(key);
        if (node == null) {
            return false;
        }
        if (node.left != null && node.right != null) {
            Node<K, V>/*<this>*/ successor = node.right.leftmost();
            node.key = successor.key;
            node.value = successor.value;
            node = successor;
        }
        replace(node, node.left != null ? node.left : node.right);
        size--;
        rebalance(node.parent);
        return true;
    }

    private Node<K, V>/*<this>*/ find(K key) {
        Node<K, V>/*<this>*/ node = root;
        while (node != null) {
            int order = key.compareTo(node.key);
            if (order == 0) {
                break;
            }
            node = order < 0 ? node.left : node.right;
        }
        return node;
    }

    private void replace(Node<K, V>/*<this>*/ old, Node<K, V>/*<this>*/ heir) {
        if (old.parent == null) {
            root = heir;
        } else if (old.parent.left == old) {
            old.parent.left = heir;
        } else {
            old.parent.right = heir;
        }
        if (heir != null) {
            heir.parent = old.parent;
        }
    }

    /** Lifts a node above its parent. */
    private void lift(Node<K, V>/*<this>*/ child) {
        Node<K, V>/*<this>*/ parent = child.parent;
        Node<K, V>/*<this>*/ between;
        replace(parent, child);
        if (parent.left == child) {
            between = child.right;
            parent.left = between;
            child.right = parent;
        } else {
            between = child.left;
            parent.right = between;
            child.left = parent;
        }
        if (between != null) {
            between.parent = parent;
        }
        parent.parent = child;
        parent.measure();
        child.measure();
    }

    private void rebalance(Node<K, V>/*<this>*/ node) {
        for (; node != null; node = node.parent) {
            int before = node.height;
            int tilt = node.tilt();
            if (Math.abs(tilt) > 1) {
                Node<K, V>/*<this>*/ taller = tilt > 0 ? node.left : node.right;
                if (taller.tilt() * tilt < 0) {
                    taller = tilt > 0 ? taller.right : taller.left;
                    lift(taller);
                }
                lift(taller);
                node = taller;
            } else {
                node.measure();
            }
            if (node.height == before) {
                return;
            }
        }
    }

    @Override
    public Iterator<K> iterator() {
        return new Iterator<>() {
            private Node<K, V>/*<Tree.this>*/ upcoming = root == null ? null : root.leftmost();

            @Override
            public boolean hasNext() {
                return upcoming != null;
            }

            @Override
            public K next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                K key = upcoming.key;
                upcoming = upcoming.successor();
                return key;
            }
        };
    }
}
