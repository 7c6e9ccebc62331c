//! args --discipline universe --ranking paper
// The stack of Huang, Dietl, Milanova and Ernst's Fig. 3, with the qualifiers on its left side.
class X {}

class XStack {
    Link top; //! infer top=Any

    XStack() { top = null; }

    void push(X d1) { //! infer d1=Any
        Link newTop; //! infer newTop=Rep
        newTop = new Link(); //! infer new=Rep
        newTop.init(d1);
        newTop.next = top;
        top = newTop;
    }

    void main(String[] arg) {
        XStack s; //! infer s=Rep
        s = new XStack(); //! infer new=Rep
        X x = new X(); //! infer x=Any //! infer new=Rep
        s.push(x);
    }
}

class Link {
    Link next; //! infer next=Any
    X data; //! infer data=Any

    void init(X d2) { //! infer d2=Any
        next = null;
        data = d2;
    }
}
