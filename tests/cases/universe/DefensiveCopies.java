import java.util.*;
import tenure.qual.*;

public class DefensiveCopies {
    private @Rep List<String> items;
    private int @Rep [] data;

    public DefensiveCopies(List<String> items, int[] data) {
        items = new ArrayList<>(items);
        if (data != null) data = data.clone();
        this.items = items;
        this.data = data;
    }

    static DefensiveCopies make() { return new DefensiveCopies(new ArrayList<>(), new int[2]); }

    void always(DefensiveCopies other) {
        List<String> list = other.items;
        list = new ArrayList<>(list);
        list.add("x");
    }

    void sometimes(DefensiveCopies other, boolean copies) {
        List<String> list = other.items;
        if (copies) {
            list = new ArrayList<>(list);
        }
        list.add("x"); //! error foreign-write
    }
}

record Team(@Rep List<String> names) {
    Team { names = new ArrayList<>(names); }

    static void use() {
        Team team = new Team(new ArrayList<>());
        team.names().clear(); //! error foreign-write
    }
}
