//! does-not-compile
import java.util.*;
import org.jmlspecs.annotation.Readonly;
import universe.qual.Rep;

class Order {
    @Rep List<String> items = new ArrayList<>();
    @org.jmlspecs.annotation.Rep List<String> notes = new ArrayList<>();
    Map./*@Rep*/ Entry<String, String> last;
    int /*@Rep*/ [] counts;
    @javax.enterprise.inject.Any List<String> injected;

    void change(Order other, @Readonly List<String> seen, Missing unknown) {
        other.items.clear(); //! error
        other.notes.clear(); //! error
        other.last.setValue(""); //! error
        other.counts[0] = 1; //! error
        seen.clear(); //! error
        other.injected.clear();
        unknown.consume(other.items);
        items = unknown.produce();
        other.items.clear(); // tenure: ignore foreign-write
        // tenure: ignore
        other.items.clear();
    }

    /*@Pure*/ <T extends /*@Any*/ Date> void generic(T date) {
        date.setTime(0); //! error foreign-write
    }

    @SuppressWarnings({"unchecked", "tenure:foreign-write"})
    void excused(Order other) { other.items.clear(); }
}
