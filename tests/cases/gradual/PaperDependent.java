// Fig. 2 of the gradual paper, and the manifest iterator and the leaky field of its section 8.
class E/*<P>*/ { D myD; }

class D/*<owner>*/ {
    E/*<owner>*/ e;

    void use(D/*<owner>*/ arg) {}

    void exploit(E/*<owner>*/ arg) { this.e = arg; }

    void test(E e) {
        final D d = e.myD;
        d.use(d);
        d.exploit(e); //! warning runtime-cast
    }
}

interface Walk/*<owner>*/ { boolean step(); }

class Chain/*<owner>*/ {
    Ring/*<this>*/ header;

    static class Ring/*<owner>*/ { Ring/*<owner>*/ next; }

    class ChainWalk implements Walk/*<Chain.this>*/ {
        Ring/*<Chain.this>*/ at = header;

        public boolean step() { return (at = at.next) != null; }
    }

    Walk/*<this>*/ walk() { return new ChainWalk(); }

    Walk/*<owner>*/ leak() { return new ChainWalk(); } //! error

    Walk/*<this>*/ borrow(final Chain/*<owner>*/ other) { return other.new ChainWalk(); } //! error
}

class Enumerator/*<owner>*/ {
    Walk walk;

    Enumerator(Chain chain) {
        walk = chain.walk(); //! warning boundary-check
    }
}
