import java.util.*;
import tenure.qual.*;

class Part { int size; }

class Registered {
    static final List<Registered> ALL = new ArrayList<>();
    Registered() { ALL.add(this); }
}

class Listed extends Registered {}

class Box<T> {
    T held;
    T get() { return held; }
}

class Machine {
    @RepRep Part core = new Part();
    @RepPar List<@RepPar Part> parts = new ArrayList<>();
    @RepPar Box<@RepPar Part> mine = new Box<>();
    Box<@NoRep Part> common = new Box<>();
    @OwnPar Part @RepPar [] rack = new Part[2];
    Registered entry = new Listed(); //! infer entry=NoRep

    void replace(Part part) { core = part; }
    static int weigh(Part part) { return part.size++; }

    int total() {
        int sum = weigh(core);
        for (Part part : parts) sum += part.size;
        parts.forEach(part -> part.size++);
        parts.sort(Comparator.comparingInt(part -> part.size));
        rack[0] = parts.get(0);
        mine.held = rack[0];
        return sum + parts.stream().mapToInt(part -> part.size).sum() + Objects.hash(core, parts);
    }

    void tamper(Machine other) {
        other.replace(new Part()); //! error owned-access
        core = parts.get(0); //! error owner-mismatch
        common.held = mine.get(); //! error
        @OwnPar Part claimed = (@OwnPar Part) core; //! warning unchecked-cast
        @NoRep Part moved = (@RepRep @NoRep Part) core; //! warning unchecked-cast
    }

    public Part core() {
        return core; //! warning exposed-rep
    }
}
