import java.util.*;

class Part/*<owner>*/ {}

class Bag<T>/*<owner>*/ implements Iterable<T> {
    static Object any;

    private final List<T>/*<this>*/ contents = new ArrayList<>/*<this>*/();
    @SuppressWarnings("unchecked")
    private T[]/*<this>*/ spare = (T[]/*<this>*/) new Object[4];

    void add(T value) {
        contents.add(value);
        spare[0] = value;
        any = value; //! error
    }

    T first() { return contents.get(0); }

    List<T> copy() { return new ArrayList<>(contents); }

    public Iterator<T> iterator() {
        return new Iterator<T>() {
            int at;

            public boolean hasNext() { return at < contents.size(); }

            public T next() { return contents.get(at++); }
        };
    }
}

class Cell<T> { T value; }

class Pinned<T>/*<owner>*/ { Cell<T> cell = new Cell<>(); }

class Bounded<T extends Part/*<owner>*/>/*<owner>*/ {
    Part/*<owner>*/ part;

    void set(T value) { part = value; }
}

class Machine/*<owner>*/ {
    Bag<Part/*<this>*/>/*<this>*/ parts = new Bag<>/*<this>*/();
    Bag<Part/*<this>*/>/*<owner>*/ outside; //! error
    Cell<Part/*<this>*/> cell; //! error
    Pinned<Part/*<world>*/>/*<this>*/ fine;
    Pinned<Part/*<this>*/>/*<this>*/ pinned; //! error
    Bounded<Part/*<this>*/>/*<this>*/ bounded;
    Bounded<Part/*<world>*/>/*<this>*/ unbounded; //! error
    Bag<Part>/*<this>*/ loose;
    Part/*<this>*/[]/*<this>*/ slots = new Part/*<this>*/[4]/*<this>*/;
    Part/*<this>*/[] alike = {new Part/*<this>*/()};
    Part/*<this>*/[]/*<world>*/ exposed; //! error
    int[]/*<this>*/ counts = new int[4]/*<this>*/;
    int[] worlds;

    void run(Part unknown, Part[] unknowns, Bag<? extends Part/*<this>*/>/*<this>*/ some) {
        parts.add(some.first());
        parts.add(new Part/*<owner>*/()); //! error
        parts.add(unknown); //! warning runtime-cast
        loose.add(unknown); //! warning boundary-check
        parts = loose; //! warning runtime-cast
        for (Part/*<this>*/ part : parts) slots[0] = part;
        for (Part/*<world>*/ part : parts) {} //! error
        slots = slots.clone();
        slots = Arrays.copyOf(slots, 8);
        System.arraycopy(alike, 0, slots, 0, 1);
        unknowns[0] = slots[0]; //! warning boundary-check
        worlds = counts; //! error
        worlds = counts.clone();
    }
}
