//! args --discipline strict
// The encapsulation paper's where clause, its wrapper that outlives the client, and its stack beside a vector.
import tenure.qual.*;

class T/*<TOwner>*/ {}

class TNode/*<nodeOwner, TOwner>*/ {
    T/*<TOwner>*/ value;
    TNode/*<nodeOwner, TOwner>*/ next;
}

interface TEnumeration/*<enumOwner, TOwner>*/ { T/*<TOwner>*/ getNext(); }

class TStack/*<stackOwner, TOwner>*/ {
    TNode/*<this, TOwner>*/ head;

    @Where("enumOwner <= TOwner")
    TEnumeration/*<enumOwner, TOwner>*/ elements/*<enumOwner>*/() { return new TStackEnum/*<enumOwner, TOwner>*/(); }

    class TStackEnum/*<enumOwner, TOwner>*/ implements TEnumeration/*<enumOwner, TOwner>*/ {
        TNode/*<TStack.this, TOwner>*/ current = TStack.this.head;
        TStack/*<TStack.this.stackOwner, TOwner>*/ stack = TStack.this;

        public T/*<TOwner>*/ getNext() { return current.value; }
    }
}

@Where("sOwner <= TOwner")
class C/*<cOwner, sOwner, TOwner>*/ { TStack/*<sOwner, TOwner>*/ s; }

class Unconstrained/*<cOwner, sOwner, TOwner>*/ { TStack/*<sOwner, TOwner>*/ s; } //! error

class TStackClient/*<clientOwner>*/ {
    static TEnumeration/*<world, world>*/ global;

    void test() {
        TStack/*<this, world>*/ s = new TStack/*<this, world>*/();
        TEnumeration/*<this, world>*/ e1 = s.elements();
        global = s.elements();
        new C/*<this, this, world>*/();
        new C/*<this, world, this>*/(); //! error
    }
}

class IntVector/*<vOwner>*/ {
    int elementCount = 0;

    @Reads("this") int size() { return elementCount; }

    @Writes("this") void add(int x) { elementCount++; }
}

class IntStack/*<sOwner>*/ {
    IntVector/*<this>*/ vec = new IntVector/*<this>*/();

    @Writes("this") void push(int x) { vec.add(x); }

    @Writes("s") @Reads("v") @Where("v !<= s, s !<= v")
    static void m/*<sO, vO>*/(IntStack/*<sO>*/ s, IntVector/*<vO>*/ v) {
        int n = v.size();
        s.push(3);
        assert n == v.size();
    }

    void callers() {
        IntStack/*<this>*/ s = new IntStack/*<this>*/();
        IntVector/*<this>*/ v = new IntVector/*<this>*/();
        m(s, v);
        m(this, vec); //! error
    }
}
