//! args --discipline strict
// Fig. 8 of the upgrades paper, which the gradual paper's system allows and this one refuses.
class Foo/*<p>*/ {
    Object/*<this>*/ thisShouldNotEscape;

    Object/*<this>*/ get() { return thisShouldNotEscape; }
}

class Main/*<o>*/ {
    void someMethod() {
        final Foo/*<world>*/ x = new Foo/*<world>*/();
        Object/*<x>*/ shouldNotHaveGotThisPointer = //! error
            x.get(); //! error
    }
}
