//! args --unannotated default
// Each rule of the report, with a use that it accepts and one that it refuses.
import java.util.*;
import tenure.qual.*;

class Cell {
    int value;
    @Assignable int cache;
    @I Cell next;
    @Mutable Cell loose;

    @AssignsFields Cell() { start(); }
    Cell(int value) { set(value); }
    void start(@AssignsFields Cell this) { value = 1; }
    void set(int value) { this.value = value; }
    @I Cell next(@ReadOnly Cell this) { return next; }
    int frozen(@Immutable Cell this) { return value; }
}

class FieldAssignment {
    void run(Cell mutable, @ReadOnly Cell readOnly, @Immutable Cell immutable) {
        mutable.value = 1;
        readOnly.cache = 1;
        readOnly.loose.value = 1;
        mutable.next().value = 1;
        readOnly.value = 1; //! error readonly-write
        immutable.next.value = 1; //! error readonly-write
        readOnly.next().value = 1; //! error readonly-write
    }
}

class Invocation {
    void run(Cell mutable, @ReadOnly Cell readOnly, @Immutable Cell immutable, @AssignsFields Cell raw) {
        mutable.start();
        immutable.frozen();
        readOnly.next();
        readOnly.set(1); //! error
        immutable.start(); //! error
        raw.start(); //! error
        mutable.frozen(); //! error
    }
}

class Owners {
    @Dominator Cell hidden = new @Dominator Cell();
    @Modifier Cell shown = new @Modifier Cell();
    @Modifier List<@Modifier Cell> all = new @Modifier ArrayList<@Modifier Cell>();
    @Dominator List<@O Cell> inside;
    @O List<@Dominator Cell> outside; //! error bad-type-argument

    @Dominator Cell hidden() { return hidden; }

    void run(Owners other) {
        hidden().next.set(1);
        all.get(0).set(1);
        other.shown.next();
        other.all.get(0).next();
        other.hidden().next(); //! error owned-access
        other.shown.set(1); //! error readonly-write
        other.all.get(0).set(1); //! error readonly-write
        other.shown = null; //! error owned-access
        shown = hidden; //! error owner-mismatch
        @World Cell everyone = hidden; //! error owner-mismatch
    }
}

class Construction {
    static Construction last;
    @Dominator @I Cell own;
    @I Cell given;

    @AssignsFields Construction(@I Cell given, Cell mutable) {
        own = new @Dominator @I Cell();
        own.value = 2;
        own.start();
        this.given = given;
        given.value = 1; //! error
        own.set(1); //! error
        this.given = mutable; //! error
        last = this; //! error
        @Immutable Construction early = this; //! error
    }

    static void build() {
        @Immutable Cell fixed = new @Immutable Cell();
        new @Immutable Construction(fixed, null);
        new @Immutable Construction(new Cell(), null); //! error
        new @Immutable Cell(1); //! error
        new @ReadOnly Cell(); //! error bad-qualifier
    }
}

class Overriding extends Cell {
    @Override void set(@ReadOnly Overriding this, int value) {}
    @Override @I Cell next(@Mutable Overriding this) { return next; } //! error override-mismatch
}

record Named(@ReadOnly List<String> names) {
    static int count(@ReadOnly Named named) { return named.names().size(); }
}

class Safe<T> { @Dominator @Mutable List<T> items; }
class Unsafe<T> { @Mutable List<T> items; }
class Derived<T> extends Unsafe<T> {}

class Covariance {
    void run(Safe<Cell> safe, Unsafe<Cell> unsafe, Derived<Cell> derived) {
        @ReadOnly Safe<@ReadOnly Cell> a = safe;
        @ReadOnly Unsafe<Cell> b = unsafe;
        @Mutable Safe<@ReadOnly Cell> c = safe; //! error
        @ReadOnly Unsafe<@ReadOnly Cell> d = unsafe; //! error //! says its field `items`
        @ReadOnly Derived<@ReadOnly Cell> e = derived; //! error //! says its supertype
    }
}
