import java.util.*;
import tenure.qual.*;

class Line {
    int count;
    int count() { return count; }
    void bump() { count++; }
}

class Basket {
    final List<Line> lines = new ArrayList<>(); //! infer lines=ModifierI
    final Line last;
    Basket(Line last) { this.last = last; }
    int total() { return lines.stream().mapToInt(Line::count).sum(); }
    List<Line> lines() { return lines; }
    Line last() { return last; }
    void clear() { lines.clear(); }
}

@Immutable class Point {
    int x;
    Point(int x) { this.x = x; }
    Point moved() { return new Point(x + 1); }
    void move() {
        x++; //! error readonly-write
    }
}

class Till {
    static int sum(Basket basket) { return basket.total(); } //! infer basket=OReadOnly
    static void reset(Basket basket) { basket.clear(); } //! infer basket=OMutable

    int ring(@ReadOnly Basket basket, Point at) {
        for (Line line : basket.lines()) line.count();
        basket.clear(); //! error readonly-write
        basket.last().bump(); //! error readonly-write
        reset(basket); //! error readonly-write
        at.x = 1; //! error readonly-write
        return sum(basket) + at.moved().x;
    }

    void lists(@ReadOnly List<String> seen) {
        @Immutable List<String> fixed = List.copyOf(seen);
        @ReadOnly List<String> view = Collections.unmodifiableList(seen);
        List<String> plain = List.of("a");
        plain.add("b");
        fixed.add("b"); //! error
        seen.iterator().remove(); //! error
        Collections.sort(seen); //! error
        @Mutable List<String> thawed = List.of("a"); //! error
        @Immutable List<String> claimed = Collections.unmodifiableList(seen); //! error
    }
}
