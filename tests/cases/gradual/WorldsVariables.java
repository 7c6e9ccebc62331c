import java.util.*;

class Pebble/*<owner>*/ {}

// A type variable that stands only for the world's objects may go where they do.
class Pouch<E/*<world>*/>/*<owner>*/ {
    Object[]/*<this>*/ elements = new Object[8]/*<this>*/;

    void add(E element) { elements[0] = element; }
}

class Beach/*<owner>*/ {
    Pouch<Pebble/*<world>*/>/*<this>*/ common;
    Pouch<String>/*<this>*/ values;
    Pouch<Pebble/*<this>*/>/*<this>*/ own; //! error

    Pebble[]/*<this>*/ mixed = {new Pebble/*<this>*/(), new Pebble/*<world>*/()};
    List<Pebble>/*<this>*/ some = new ArrayList<>/*<this>*/();
    Pebble[]/*<world>*/ shown;
    List<Pebble> listed;

    void copies() {
        mixed = mixed.clone();
        int count = Arrays.copyOf(mixed, 4).length + some.stream().toList().size();
        shown = mixed.clone(); //! warning boundary-check
        listed = new ArrayList<>(some); //! warning boundary-check
        listed = List.copyOf(some); //! warning boundary-check
        listed = some.stream().toList(); //! warning boundary-check
    }
}
