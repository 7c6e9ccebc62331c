//! run
import java.util.*;
import java.util.function.*;
import tenure.qual.*;

class Coin/*<owner>*/ {}

interface Mint/*<owner, data>*/ {
    Coin/*<data>*/ strike();

    default Coin/*<o>*/ strikeFor/*<o>*/() { return new Coin/*<o>*/(); }
}

class Till/*<owner>*/ {
    Coin/*<this>*/ coin;
    Coin loose;
    Mint mint;
    int java, tenure;

    class Drawer {
        Coin seen = coin; //! warning boundary-check
        Coin/*<Till.this>*/ made = new Coin/*<Till.this>*/();
    }

    static Coin/*<o>*/ twin/*<o>*/(Coin/*<o>*/ model) { return new Coin/*<o>*/(); }

    @Where("a <= b")
    static Mint/*<a, b>*/ mintFor/*<a, b>*/(int... ignored) { return () -> new Coin/*<b>*/(); }

    void keep(Coin/*<this>*/ given) { coin = given; }

    Coin unknown() { return coin; }

    static void refused(String what, Runnable attempt) {
        try {
            attempt.run();
        } catch (Error error) {
            System.out.println(what + " " + error.getClass().getSimpleName());
        }
    }

    Till itself() { return this; }

    void run() {
        final Coin/*<world>*/ foreign = new Coin/*<world>*/();
        Supplier<Coin/*<this>*/>/*<this>*/ make = Coin::new;
        coin = make.get();
        coin = twin(unknown()); //! warning runtime-cast
        Drawer drawer = new Drawer();
        loose = drawer.made; //! warning boundary-check
        coin = loose; //! warning runtime-cast

        mint = mintFor/*<this, this>*/(1, 2); //! warning boundary-check
        Mint/*<this, this>*/ known = mint; //! warning runtime-cast
        coin = known.strike();
        coin = known.strikeFor();
        mint = new Mint/*<this, owner>*/() { //! warning boundary-check
            Coin last = coin; //! warning boundary-check

            public Coin/*<owner>*/ strike() { return new Coin/*<owner>*/(); }
        };
        Mint/*<this, owner>*/ anonymous = mint; //! warning runtime-cast
        refused("anonymous", () -> { Mint/*<this, this>*/ wrong = mint; }); //! warning runtime-cast //! prints anonymous OwnershipError

        Consumer<Coin> viaThis = this::keep; //! warning runtime-cast
        Supplier<Coin/*<this>*/>/*<this>*/ bound = itself()::unknown; //! warning runtime-cast
        Function<Till, Coin/*<this>*/>/*<this>*/ unbound = Till::unknown; //! warning runtime-cast
        Consumer<Coin> explicit = (Coin/*<this>*/ given) -> coin = given; //! warning runtime-cast
        Runnable unnamed = () -> itself().loose = coin; //! warning boundary-check
        viaThis.accept(bound.get());
        explicit.accept(unbound.apply(this));
        unnamed.run();
        refused("reference", () -> viaThis.accept(foreign)); //! prints reference OwnershipError
        refused("lambda", () -> explicit.accept(foreign)); //! prints lambda OwnershipError

        final Till vague = itself();
        Mint/*<vague, owner>*/ inside = mintFor/*<vague, owner>*/(); //! warning runtime-cast
        final Coin stranger = new Drawer() { Coin get() { return foreign; } }.seen;
        Object/*<?>*/ any = foreign;
        if (any instanceof Coin/*<world>*/ worlds) System.out.println("pattern"); //! warning runtime-cast //! prints pattern
        if (!(any instanceof Coin/*<this>*/ mine)) return; //! warning runtime-cast //! throws
        keep(mine);
    }
}

public class Functions {
    public static void main(String[] args) {
        new Till/*<world>*/().run();
    }
}
