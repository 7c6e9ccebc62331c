import tenure.qual.*;

class Thing/*<owner>*/ {}

interface Tag {}

class Plain {}

class Base/*<owner, data>*/ {
    Thing/*<data>*/ thing;

    Thing/*<data>*/ get() { return thing; }

    void set(Thing/*<data>*/ given) { thing = given; }

    void poly/*<o>*/(Thing/*<o>*/ given) {}
}

class Passes/*<owner, data>*/ extends Base implements Tag, java.io.Serializable {
    Thing/*<data>*/ again() { return get(); }
}

class Fixes/*<owner>*/ extends Base/*<owner, world>*/ {
    @Override Thing/*<world>*/ get() { return thing; }

    @Override void set(Thing/*<owner>*/ given) {} //! error

    @Override void poly(Thing given) {} //! error
}

class Forgets/*<owner, data>*/ extends Base/*<owner, data>*/ {
    @Override Thing get() { return thing; } //! error

    @Override @Where("o <= data") void poly/*<o>*/(Thing/*<o>*/ given) {} //! error
}

class Swaps/*<owner, data>*/ extends Base/*<data, data>*/ {} //! error

class OfPlain/*<owner>*/ extends Plain {} //! error

class Oops/*<owner>*/ extends RuntimeException {} //! error

class Manifest extends Base {}

record Pair/*<owner>*/(Thing/*<owner>*/ left, Thing/*<world>*/ right) {}

record Point(int x, int y) {}

class User/*<owner>*/ {
    Object/*<this>*/ mine;
    Base/*<this, world>*/ base;
    Plain/*<this>*/ ignored;
    @Owned("this") Plain refused; //! error

    void run(Object/*<?>*/ unknown, Base/*<this, owner>*/ other) {
        base = new Fixes/*<this>*/();
        base = new Passes/*<this, owner>*/(); //! error
        base = new Manifest(); //! error
        base.poly(new Thing/*<this>*/());
        base.poly/*<world>*/(new Thing/*<this>*/()); //! error
        new Manifest().poly(new Thing/*<this>*/()); //! error
        mine = "a value";
        mine = new Point(1, 2);
        mine = new Pair/*<this>*/(new Thing/*<this>*/(), new Thing/*<world>*/()).left();
        mine = (Thing) mine;
        mine = (Thing/*<this>*/) unknown; //! warning runtime-cast
        Object escaped = (Thing/*<world>*/) mine; //! error
        base = (Base) mine; //! warning runtime-cast
        base = (Fixes) base;
        if (mine instanceof Thing thing) mine = thing;
        final Base either = unknown == null ? base : other;
        mine = either;
        base = either; //! warning runtime-cast
        base = switch (unknown.hashCode()) {
            case 0 -> base;
            default -> other; //! error
        };
    }
}
