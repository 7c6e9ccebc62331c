//! args --discipline strict
import java.util.*;
import tenure.qual.*;

class Counter/*<owner>*/ {
    static int total;
    int n;

    int even(int k) { return k == 0 ? n : odd(k - 1); }

    int odd(int k) { return k == 0 ? n++ : even(k - 1); }

    int quiet() { return n; }

    int overridden() { return n; }

    @Reads("this") int promised() { return n; }
}

class Global/*<owner>*/ extends Counter/*<owner>*/ {
    @Override int overridden() { return total++; }

    @Override int promised() {
        return n++; //! error
    }
}

interface Probe/*<owner>*/ { @Reads("this") int look(); }

interface Step/*<owner>*/ { void take(Counter/*<owner>*/ counter); }

class Meter/*<owner>*/ {
    Counter/*<this>*/ counter;
    final List<String>/*<this>*/ names = new ArrayList<>();
    Step/*<this>*/ step = each -> each.n++;

    @Reads("this") String read() {
        StringBuilder text = new StringBuilder();
        for (String name : names) text.append(name).append(counter.quiet());
        Iterator<String> each = names.iterator();
        while (each.hasNext()) text.append(each.next());
        counter.promised();
        counter.even(3); //! error
        counter.overridden(); //! error
        names.clear(); //! error
        Collections.sort(names); //! error
        System.out.println(text); //! error
        names.forEach(name -> {
            counter.n = 0; //! error
        });
        step.take(counter); //! error
        return text.toString();
    }

    @Writes("this") void write() {
        step.take(counter);
        counter.even(3);
        names.add("x");
        Counter.total = 0; //! error
        Probe/*<this>*/ probe = () -> counter.n++; //! error
    }

    @Writes("made") void local() {
        final Counter/*<world>*/ made = new Counter/*<world>*/();
        made.odd(1);
    }

    @Writes("thsi") void misspelt() { counter.n++; } //! error
}
