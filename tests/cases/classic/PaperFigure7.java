//! args --discipline classic
// The stack of Huang, Dietl, Milanova and Ernst's Fig. 3, with the qualifiers on its right side; Fig. 7 derives them from one annotation.
class X {}

class XStack {
    Link top; //! infer top=RepPar

    XStack() { top = null; }

    void push(X d1) { //! infer d1=ParPar
        Link newTop; //! infer newTop=RepPar
        newTop = new /*@RepPar*/ Link();
        newTop.init(d1);
        newTop.next = top;
        top = newTop;
    }

    void main(String[] arg) {
        XStack s; //! infer s=RepRep
        s = new XStack(); //! infer new=RepRep
        X x = new X(); //! infer x=RepRep //! infer new=RepRep
        s.push(x);
    }
}

class Link {
    Link next; //! infer next=OwnPar
    X data; //! infer data=ParPar

    void init(X d2) { //! infer d2=ParPar
        next = null;
        data = d2;
    }
}
