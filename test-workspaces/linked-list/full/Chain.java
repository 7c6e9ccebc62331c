import java.util.Iterator;
import java.util.NoSuchElementException;

/** A doubly linked list. No object outside it, apart from its iterators, can refer to a link. */
public class Chain<E>/*<owner>*/ implements Iterable<E> {
    private static final class Link<E>/*<owner>*/ {
        final E element;
        Link<E>/*<owner>*/ previous;
        Link<E>/*<owner>*/ next;

        Link(E element, Link<E>/*<owner>*/ previous, Link<E>/*<owner>*/ next) {
            this.element = element;
            this.previous = previous;
            this.next = next;
        }
    }

    /** Closes the ring, and holds no element. */
    private final Link<E>/*<this>*/ ends = new Link<>/*<this>*/(null, null, null);
    private int size;

    public Chain() {
        ends.previous = ends;
        ends.next = ends;
    }

    public int size() {
        return size;
    }

    public void addFirst(E element) {
        insertBefore(ends.next, element);
    }

    public void addLast(E element) {
        insertBefore(ends, element);
    }

    public E removeFirst() {
        return unlink(ends.next);
    }

    public E removeLast() {
        return unlink(ends.previous);
    }

    private void insertBefore(Link<E>/*<this>*/ successor, E element) {
        Link<E>/*<this>*/ link = new Link<>/*<this>*/(element, successor.previous, successor);
        link.previous.next = link;
        successor.previous = link;
        size++;
    }

    private E unlink(Link<E>/*<this>*/ link) {
        if (link == ends) {
            throw new NoSuchElementException();
        }
        link.previous.next = link.next;
        link.next.previous = link.previous;
        size--;
        return link.element;
    }

    @Override
    public Iterator<E> iterator() {
        return new Cursor();
    }

    private final class Cursor implements Iterator<E> {
        private Link<E>/*<Chain.this>*/ upcoming = ends.next;

        @Override
        public boolean hasNext() {
            return upcoming != ends;
        }

        @Override
        public E next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            upcoming = upcoming.next;
            return upcoming.previous.element;
        }

        @Override
        public void remove() {
            unlink(upcoming.previous);
        }
    }
}
