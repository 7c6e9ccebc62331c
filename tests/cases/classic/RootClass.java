import java.util.*;
import tenure.qual.*;

class Registered {
    static final List<Registered> ALL = new ArrayList<>();
    Registered() { ALL.add(this); } //! error-in registered
}

@NoRep class Shared {}
class Special extends Shared {}

class Machine {
    @RepRep Registered secret = new Registered(); //! error-in registered
    Special special = new Special(); //! infer special=NoRep
    @RepRep Special hidden; //! error owner-mismatch
}
