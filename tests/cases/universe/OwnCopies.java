import java.util.*;
import tenure.qual.*;

interface Figure { Figure copy(); void move(); }

class Spot implements Figure, Cloneable {
    int x;
    String label;

    Spot(int x, String label) { this.x = x; this.label = label; }
    public void move() { x++; }
    public Spot copy() { return new Spot(x, label); }
    Spot shifted(int by) { Spot moved = new Spot(x, label); moved.x += by; return moved; }

    @Override public Spot clone() {
        try { return (Spot) super.clone(); } catch (CloneNotSupportedException e) { throw new AssertionError(e); }
    }
}

class Trail {
    final List<Spot> spots = new ArrayList<>();
    final List<String> names = new ArrayList<>();
    Spot first = new Spot(0, "");
    Spot last;

    List<Spot> spots() { return new ArrayList<>(spots); }
    List<String> names() { return new ArrayList<>(names); }
    Spot copyUnlessFirst(boolean copies) { return copies ? first.copy() : first; }
    Spot copyAndRemember() { Spot made = first.copy(); last = made; return made; }
    Trail shallowCopy() { Trail other = new Trail(); other.first = first; return other; }
}

class Note implements Cloneable {
    List<String> tags = new ArrayList<>();
    Date made = new Date();

    Note() {}
    Note(Note other) { tags = new ArrayList<>(other.tags); made = new Date(other.made.getTime()); }
    Note copy() { return new Note(this); }
    Note withSameTags() { Note note = new Note(); note.tags.addAll(tags); return note; }

    @Override public Object clone() throws CloneNotSupportedException {
        Note note = (Note) super.clone();
        note.tags = new ArrayList<>(tags);
        note.made = (Date) made.clone();
        return note;
    }

    Note halfClone() throws CloneNotSupportedException {
        Note note = (Note) super.clone();
        note.made = (Date) made.clone();
        return note;
    }
}

class Diary {
    private @Rep Note note = new Note();

    public Note note() { return note.copy(); }
    public void setNote(Note given) { note = given.copy(); }

    void read(Diary other) throws CloneNotSupportedException {
        note = other.note.withSameTags();
        note = (Note) other.note.clone();
        other.note().tags.clear();
    }

    void share(Diary other) throws CloneNotSupportedException {
        other.note.halfClone().tags.clear(); //! error foreign-write
    }
}

class Walker {
    @Rep Spot at = new Spot(0, "");
    @Rep Figure figure;
    @Rep Trail trail = new Trail();
    @Rep List<String> names;

    Walker(@Peer Spot start, @Peer Figure figure, @Peer Trail trail) {
        this.at = start.copy();
        this.figure = figure.copy();
        this.names = trail.names();
    }

    void follow(@Peer Trail trail) {
        at = trail.copyAndRemember(); //! error owner-mismatch
    }
}

class Watcher {
    void copies(Walker walker) {
        walker.at.copy().move();
        walker.at.clone().move();
        walker.at.shifted(1).x = 2;
        walker.figure.copy().move();
        walker.trail.spots().clear();
    }

    void element(Walker walker) {
        walker.trail.spots().get(0).move(); //! error foreign-write
    }

    void original(Walker walker) {
        walker.trail.copyUnlessFirst(false).move(); //! error foreign-write
    }

    void part(Walker walker) {
        walker.trail.shallowCopy().first.move(); //! error foreign-write
    }
}
