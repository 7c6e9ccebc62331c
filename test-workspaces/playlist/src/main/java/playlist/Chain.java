package playlist;

import java.util.Iterator;
import java.util.NoSuchElementException;
import tenure.qual.AssignsFields;
import tenure.qual.Dominator;
import tenure.qual.I;
import tenure.qual.ReadOnly;

/** A linked list whose entries nobody else can reach. One class serves as the mutable and the immutable list. */
public class Chain<E> implements Iterable<E>, Cloneable {
    private @Dominator @I Entry<E> first;
    private @Dominator @I Entry<E> last;
    private int size;

    private static final class Entry<E> {
        final E element;
        @I Entry<E> next;

        Entry(E element) {
            this.element = element;
        }
    }

    public Chain() {}

    public Chain(@ReadOnly Iterable<E> elements) {
        constructFrom(elements);
    }

    /** Only a mutable chain can be added to. */
    public void add(E element) {
        append(element);
    }

    public int size(@ReadOnly Chain<E> this) {
        return size;
    }

    @Override
    public Iterator<E> iterator(@ReadOnly Chain<E> this) {
        return new Iterator<E>() {
            private @Dominator @ReadOnly Entry<E> at = first;

            @Override
            public boolean hasNext() {
                return at != null;
            }

            @Override
            public E next() {
                if (at == null) {
                    throw new NoSuchElementException();
                }
                E element = at.element;
                at = at.next;
                return element;
            }
        };
    }

    /** The copy builds entries of its own, so it may be changed even if this chain may not. */
    @Override
    @SuppressWarnings("unchecked")
    public Chain<E> clone(@ReadOnly Chain<E> this) throws CloneNotSupportedException {
        Chain<E> copy = (Chain<E>) super.clone();
        copy.constructFrom(this);
        return copy;
    }

    private void constructFrom(@AssignsFields Chain<E> this, @ReadOnly Iterable<E> elements) {
        first = null;
        last = null;
        size = 0;
        for (E element : elements) {
            append(element);
        }
    }

    private void append(@AssignsFields Chain<E> this, E element) {
        Entry<E> entry = new @Dominator @I Entry<>(element);
        if (last == null) {
            first = entry;
        } else {
            last.next = entry;
        }
        last = entry;
        size++;
    }
}
