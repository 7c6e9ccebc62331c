//! run
import java.util.*;

class Bolt/*<owner>*/ {}

class Frame/*<owner, data>*/ {
    Bolt spare = new Bolt/*<this>*/(); //! warning boundary-check
    Bolt/*<data>*/ given;

    {
        itself().spare = new Bolt/*<this>*/(); //! warning boundary-check
        hook();
    }

    Frame() { this(new Bolt/*<data>*/()); }

    Frame(Bolt given) {
        this.given = given; //! warning runtime-cast
    }

    Frame(int ignored, Bolt... bolts) { this(bolts[0]); }

    Frame itself() { return this; }

    void hook() {}
}

class Truss<T>/*<owner, extra, data>*/ extends Frame/*<owner, data>*/ {
    Bolt early;

    Truss(T ignored) { super(new Bolt/*<data>*/()); }

    Truss(Truss<T> other, T ignored) {
        super(other.itself().given = new Bolt/*<data>*/()); //! warning runtime-cast
    }

    @Override void hook() {
        early = new Bolt/*<extra>*/(); //! warning boundary-check
    }
}

class Stock extends Frame {}

class Rack/*<owner>*/ extends AbstractList<String> implements RandomAccess, Cloneable {
    Bolt first = new Bolt/*<this>*/(), second = new Bolt/*<owner>*/(); //! warning boundary-check

    @Override public String get(int index) { return "bolt"; }

    @Override public int size() { return 1; }

    Rack/*<owner>*/ copy() throws CloneNotSupportedException { return (Rack) super.clone(); }

    void take(Bolt bolt) {
        first = bolt; //! warning boundary-check //! throws
    }
}

record Kit/*<owner, data>*/(Bolt loose, Bolt/*<data>*/ fixed) { //! warning boundary-check
    Kit() { this(new Bolt/*<owner>*/(), new Bolt/*<data>*/()); }
}

record Box/*<owner>*/(Bolt content) { //! warning boundary-check
    Box {
        if (content == null) content = new Bolt/*<owner>*/();
    }
}

class Workshop/*<owner>*/ {
    static String trace = "";

    static <T> T noted(String step, T value) {
        trace += step;
        return value;
    }

    void build() throws Exception {
        Frame frame = new Frame/*<this, owner>*/();
        Frame/*<this, owner>*/ known = frame; //! warning runtime-cast
        frame = new Frame/*<this, this>*/(0, new Bolt/*<this>*/());
        Truss<String> truss = new Truss<>/*<this, this, owner>*/("");
        frame = new Truss<>/*<this, owner, owner>*/(truss, "");
        known = frame; //! warning runtime-cast
        frame = new Frame/*<this, owner>*/() { @Override void hook() { trace += "anonymous "; } };
        known = frame; //! warning runtime-cast
        frame = Frame.class.getDeclaredConstructor(Bolt.class).newInstance(new Bolt/*<world>*/());
        frame = new Stock();
        Frame/*<world, world>*/ worlds = frame; //! warning runtime-cast
        noted("receiver ", frame).spare = noted("value", new Bolt/*<world>*/()); //! warning boundary-check
        System.out.println(trace); //! prints anonymous receiver value

        Kit kit = new Kit/*<this, owner>*/();
        Kit/*<this, owner>*/ knownKit = kit; //! warning runtime-cast
        Bolt/*<this>*/ inBox = new Box/*<this>*/(null).content(); //! warning runtime-cast
        try {
            new Box/*<owner>*/(inBox);
        } catch (Error expected) {
            System.out.println(expected.getClass().getSimpleName()); //! prints OwnershipError
        }

        final Rack rack = new Rack/*<this>*/();
        Bolt/*<rack>*/ its = rack.first; //! warning runtime-cast
        rack.take(its);
        System.out.println(rack); //! prints [bolt]
        rack.copy().take(its);
    }
}

public class Construction {
    public static void main(String[] args) throws Exception {
        new Workshop/*<world>*/().build();
    }
}
