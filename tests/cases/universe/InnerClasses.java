import java.util.*;
import tenure.qual.*;

class Chain<E> implements Iterable<E> {
    private @Rep Node head;
    private @Rep Link spare = new Link();

    private static class Link { Link next; int uses; }

    private class Node {
        E value;
        Node next;

        void unlink() {
            if (head == this) head = next;
        }

        void promote() { head = this; spare.uses++; }
    }

    void add(E value) {
        Node node = new Node();
        node.value = value;
        node.next = head;
        head = node;
        spare.next = new Link();
        spare = spare.next;
    }

    void drop() { head.unlink(); }

    @Override public Iterator<E> iterator() { //! pure iterator
        return new Iterator<>() {
            private Node at = head;

            @Override public boolean hasNext() { return at != null; }
            @Override public E next() { E value = at.value; at = at.next; return value; }
            @Override public void remove() { at.unlink(); }
        };
    }

    void splice(Chain<E> other) {
        other.head.unlink(); //! error foreign-write
        head = other.head; //! error owner-mismatch
    }
}

class Holder {
    final @Rep Chain<String> names = new Chain<>();

    static int count(Holder holder) {
        int count = 0;
        for (Iterator<String> it = holder.names.iterator(); it.hasNext(); it.next()) count++;
        holder.names.add("x"); //! error
        return count;
    }
}
