// The list of the gradual paper's Fig. 1 with only its structural annotations, and what inference makes of the rest.
class Data/*<owner>*/ {}

class List/*<owner, data>*/ {
    Link head; //! infer head=this,data

    void add(Data d) { //! infer d=data
        head = new Link/*<this, data>*/(head, d); //! warning boundary-check
    }

    Iterator makeIterator() { //! infer makeIterator=this,data
        return new Iterator/*<this, data>*/(head);
    }
}

class Link/*<owner, data>*/ {
    Link next; //! infer next=owner,data
    Data data; //! infer data=data

    Link(Link next, Data data) { //! infer next=owner,data //! infer data=data
        this.next = next; //! warning boundary-check
        this.data = data; //! warning boundary-check
    }
}

class Iterator/*<owner, data>*/ {
    Link current; //! infer current=owner,data

    Iterator(Link first) { //! infer first=owner,data
        current = first; //! warning boundary-check
    }

    void next() { current = current.next; } //! warning boundary-check

    Data elem() { return current.data; } //! infer elem=data

    boolean done() { return current == null; }
}
