//! args --modifier false
import java.util.*;

class Order {
    final /*@Rep*/ List<String> items = new ArrayList<>();
    /*@Rep*/ List<String> draft;

    void copy(Order other) {
        other.items.clear();
        draft = other.items; //! error owner-mismatch
        other.draft = items; //! error owner-mismatch
    }
}
