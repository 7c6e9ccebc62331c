import java.util.*;

public class Ranking {
    private final List<String> names = new ArrayList<>(); //! infer names=Rep
    private final int[] seen = new int[4]; //! infer seen=Rep
    private final List<String> given; //! infer given=Peer
    private final List<String> watched; //! infer watched=Any
    private final List<String> shared = new ArrayList<>(); //! infer shared=Peer
    private final String title = ""; //! infer title=nothing

    public Ranking(List<String> given, List<String> watched) { //! infer given=Peer //! infer watched=Any
        this.given = given;
        this.watched = watched;
    }

    public int add(String name) {
        names.add(name);
        given.add(name);
        return seen[0] + watched.size();
    }

    void reset(Ranking other) { other.shared.clear(); }
}
