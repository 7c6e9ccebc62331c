// Fig. 1 of the gradual paper with every annotation, and the snippets of its section 2.
class Data/*<owner>*/ {}

class List/*<owner, data>*/ {
    Link/*<this, data>*/ head;

    void add(Data/*<data>*/ d) { head = new Link/*<this, data>*/(head, d); }

    Iterator/*<this, data>*/ makeIterator() { return new Iterator/*<this, data>*/(head); }
}

class Link/*<owner, data>*/ {
    Link/*<owner, data>*/ next;
    Data/*<data>*/ data;

    Link(Link/*<owner, data>*/ next, Data/*<data>*/ data) {
        this.next = next;
        this.data = data;
    }
}

class Iterator/*<owner, data>*/ {
    Link/*<owner, data>*/ current;

    Iterator(Link/*<owner, data>*/ first) { current = first; }

    void next() { current = current.next; }

    Data/*<data>*/ elem() { return current.data; }

    boolean done() { return current == null; }
}

class Client/*<p>*/ {
    Iterator/*<p, world>*/ kept;

    void dynamicAlias() {
        {
            final List/*<p, world>*/ list = new List/*<p, world>*/();
            Iterator/*<list, world>*/ iter = list.makeIterator();
            Data/*<world>*/ first = iter.elem();
            kept = iter; //! error
        }
        Iterator/*<list, world>*/ outOfScope = null; //! error
    }

    void unknownOwners() {
        List list;
        list = new List/*<p, world>*/();
        list = new List/*<this, world>*/();
        List/*<p, world>*/ newList = list; //! warning runtime-cast
    }
}
