//! args --discipline strict
import java.util.*;
import tenure.qual.*;

class Meter/*<owner>*/ {
    int metres;

    int feet() { return metres * 3; }

    int length() { return metres; }

    @Transform("metric") void upgrade(MeterV2/*<owner>*/ next) { next.set(length()); }
}

class MeterV2/*<owner>*/ {
    int metres;

    void set(int value) { metres = value; }

    int length() { return metres; }
}

class Keeps/*<owner>*/ {
    int use(Meter meter) { return meter.length() + meter.metres; }
}

class Breaks/*<owner>*/ { //! error
    int use(Meter meter) { return meter.feet(); }

    int again(Meter meter) { return meter.feet(); }
}

class Follows/*<owner>*/ {
    Meter/*<this>*/ meter;

    int use() { return meter.feet(); }

    @Transform("metric") void upgrade(Keeps/*<owner>*/ next) { meter.feet(); }

    @Trigger("metric") List<Object/*<this>*/>/*<this>*/ order() {
        List<Object> first = new ArrayList<>();
        first.add(meter);
        return first;
    }

    @Transform("other") static void malformed() {} //! error
}

// The iterator of the upgrades paper's section 4.2 depends on a list that it does not own.
class Pile/*<owner>*/ {
    Meter/*<this>*/ top;

    class Cursor/*<owner>*/ {
        Meter/*<Pile.this>*/ at;

        @Transform("cursors") void upgrade(MeterV2/*<owner>*/ next) {
            next.set(at.length()); //! error
        }
    }
}
