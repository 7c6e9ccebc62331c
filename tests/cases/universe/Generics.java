import java.util.*;
import tenure.qual.*;

class Part { int size; }

class Grower<T extends Part> {
    T part;
    void grow() { part.size++; }
}

class Viewer<T extends @Any Part> {
    T part;
    int size() { return part.size; }
    void shrink() {
        part.size--; //! error foreign-write
    }
}

class Fitter<T extends @Peer Part> {}

class Parts extends ArrayList<Part> {}

class Machine {
    @Rep Grower<@Rep Part> mine = new Grower<>();
    @Peer Viewer<@Rep Part> viewer = new Viewer<>();
    @Peer Fitter<@Rep Part> fitter; //! error bad-type-argument
    @Any Grower<@Any Part> watched;
    @Rep Parts parts = new Parts();
    @Rep Part core = new Part();
    @Peer List<? extends @Any Part> seen;
    @Peer List<@Peer Part> shared = new ArrayList<>();

    void use(List<@Rep Part> own) {
        Object stranger = new @Peer Grower<@Rep Part>(); //! error bad-type-argument
        parts.add(core);
        parts.get(0).size++;
        seen = own;
        @Any List<@Any Part> wider = own;
        shared = own; //! error owner-mismatch //! says the elements of `own`
        seen.get(0).size++; //! error
    }
}
