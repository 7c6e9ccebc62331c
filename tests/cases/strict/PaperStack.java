//! args --discipline strict
// The stack of the upgrades paper: Figs. 3, 6 and 7, as its appendix puts them together.
import tenure.qual.*;

class T/*<TOwner>*/ {}

class TNode/*<nodeOwner, TOwner>*/ {
    T/*<TOwner>*/ value;
    TNode/*<nodeOwner, TOwner>*/ next;

    @Writes("this") void init(T/*<TOwner>*/ v, TNode/*<nodeOwner, TOwner>*/ n) {
        this.value = v;
        this.next = n;
    }

    @Reads("this") T/*<TOwner>*/ value() { return value; }

    @Reads("this") TNode/*<nodeOwner, TOwner>*/ next() { return next; }
}

interface TEnumeration/*<enumOwner, TOwner>*/ {
    @Writes("this") @Reads("world") T/*<TOwner>*/ getNext();

    @Reads("this") boolean hasMoreElements();
}

class TStack/*<stackOwner, TOwner>*/ {
    TNode/*<this, TOwner>*/ head = null;

    @Writes("this") void push(T/*<TOwner>*/ value) {
        TNode/*<this, TOwner>*/ newNode = new TNode/*<this, TOwner>*/();
        newNode.init(value, head);
        head = newNode;
    }

    @Writes("this") T/*<TOwner>*/ pop() {
        if (head == null) return null;
        T/*<TOwner>*/ value = head.value();
        head = head.next();
        return value;
    }

    @Where("enumOwner <= stackOwner") @Writes("enumOwner")
    TEnumeration/*<enumOwner, TOwner>*/ elements/*<enumOwner>*/() {
        return new TStackEnum/*<enumOwner, stackOwner, TOwner>*/();
    }

    TEnumeration/*<enumOwner, TOwner>*/ withoutWhere/*<enumOwner>*/() { //! error
        return new TStackEnum/*<enumOwner, stackOwner, TOwner>*/(); //! error
    }

    void otherOuterOwners() {
        new TStackEnum/*<this, this, TOwner>*/(); //! error
    }

    class TStackEnum/*<enumOwner, stackOwner, TOwner>*/ implements TEnumeration/*<enumOwner, TOwner>*/ {
        TNode/*<TStack.this, TOwner>*/ current;

        @Writes("enumOwner") TStackEnum() { current = TStack.this.head; }

        @Writes("this") @Reads("TStack.this") public T/*<TOwner>*/ getNext() {
            if (current == null) return null;
            T/*<TOwner>*/ t = current.value();
            current = current.next();
            return t;
        }

        @Reads("this") public boolean hasMoreElements() { return current != null; }
    }
}

class TStackClient/*<clientOwner>*/ {
    @Writes("this") @Reads("world") void test() {
        TStack/*<this, this>*/ s1 = new TStack/*<this, this>*/();
        TStack/*<this, world>*/ s2 = new TStack/*<this, world>*/();
        TStack/*<world, world>*/ s3 = new TStack/*<world, world>*/();
        Object s4 = new TStack/*<world, this>*/(); //! error
        T/*<this>*/ t = new T/*<this>*/();
        s1.push(t);
        TEnumeration/*<this, this>*/ e = s1.elements();
        t = e.getNext();
        Object/*<this>*/ supertype = s1;
        Object/*<world>*/ otherFirstOwner = t; //! error
    }
}
