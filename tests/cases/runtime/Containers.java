//! run
import java.util.*;

class Egg/*<owner>*/ {}

class Nest/*<owner>*/ {
    static Object/*<?>*/ global;

    final List<Egg/*<this>*/>/*<this>*/ eggs = new ArrayList<>/*<this>*/();
    final List<Egg> shared = new ArrayList<>();
    Egg[]/*<this>*/ tray = {new Egg/*<this>*/()};
    Egg[] crate = new Egg[2]; //! warning boundary-check
    Object/*<?>*/ anything;

    static void refused(String what, Runnable attempt) {
        try {
            attempt.run();
        } catch (Error error) {
            System.out.println(what + " " + error.getClass().getSimpleName());
        }
    }

    void pack(Egg... given) {
        crate = given; //! warning boundary-check
    }

    void run() {
        final Egg mine = new Egg/*<this>*/();
        eggs.add(mine);
        anything = eggs; //! warning boundary-check
        Object/*<this>*/ back = anything; //! warning runtime-cast
        anything = eggs.subList(0, 1); //! warning boundary-check
        back = anything; //! warning runtime-cast
        refused("view", () -> global = anything); //! warning boundary-check //! prints view OwnershipError
        anything = "a value";
        back = anything; //! warning runtime-cast
        anything = tray; //! warning boundary-check
        refused("array", () -> global = anything); //! warning boundary-check //! prints array OwnershipError

        tray = Arrays.copyOf(tray, 2);
        tray[1] = mine; //! warning boundary-check
        shared.add(new Egg/*<world>*/());
        refused("add", () -> shared.add(mine)); //! warning boundary-check //! prints add OwnershipError
        refused("addAll", () -> shared.addAll(eggs)); //! warning boundary-check //! prints addAll OwnershipError
        refused("static", () -> Collections.addAll(shared, mine)); //! warning boundary-check //! prints static OwnershipError
        refused("fill", () -> Collections.fill(shared, mine)); //! warning boundary-check //! prints fill OwnershipError
        refused("copy", () -> System.arraycopy(tray, 0, crate, 0, 1)); //! warning boundary-check //! prints copy OwnershipError
        refused("all", () -> Arrays.fill(crate, mine)); //! warning boundary-check //! prints all OwnershipError
        refused("variadic", () -> new Nest/*<world>*/().pack(mine)); //! prints variadic OwnershipError
        refused("element", () -> crate[0] = mine); //! warning boundary-check //! prints element OwnershipError
        for (Egg/*<this>*/ egg : tray) eggs.add(egg); //! warning runtime-cast
        System.out.println(eggs.size()); //! prints 3
        refused("loop", () -> { for (Egg/*<this>*/ egg : shared) eggs.add(egg); }); //! warning runtime-cast //! prints loop OwnershipError

        List<Egg>/*<this>*/ loose = eggs;
        loose.add(0, new Egg/*<world>*/());
        refused("cast", () -> { List<Egg/*<this>*/>/*<this>*/ exact = loose; }); //! warning runtime-cast //! prints cast OwnershipError
        Egg/*<this>*/ smuggled = eggs.get(0); //! throws
    }
}

public class Containers {
    public static void main(String[] args) {
        new Nest/*<world>*/().run();
    }
}
