//! args --discipline classic
// Section 4.4: `x` and `f` cannot both have their best qualifier. The side that keeps a `rep` wins.
class C {}

class A {
    C f; //! infer f=ParPar
}

class Main {
    void run() {
        A x = new A(); //! infer x=RepOwn
        C y = new /*@OwnOwn*/ C(); //! infer y=OwnOwn
        x.f = y;
    }
}
