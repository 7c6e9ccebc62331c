// Each way out that Java offers, and the change at its end.
import java.util.*;
import java.util.function.*;
import java.util.stream.*;
import tenure.qual.*;

class Item {
    int count;
    final List<String> tags = new ArrayList<>();
    void bump() { count++; }
    void tag(String tag) { tags.add(tag); }
}

interface Shelf { List<Item> contents(); }
record Wrapped(List<Item> list) {}
class Pair<A, B> {
    A first;
    B second;
    Pair(A first, B second) { this.first = first; this.second = second; }
}

class Stock implements Shelf {
    final @Rep List<@Rep Item> items = new ArrayList<>();
    final @Rep Map<String, @Rep Item> byName = new HashMap<>();
    final @Rep Date opened = new Date();
    final @Rep StringBuilder log = new StringBuilder();
    final @Rep Item @Rep [] slots = new Item[2];

    @Override public @Any List<@Any Item> contents() { return items; }
    Optional<Item> find(String name) { return Optional.ofNullable(byName.get(name)); }
    Stream<Item> stream() { return items.stream(); }
    List<Item> copy() { return new ArrayList<>(items); }
    Supplier<Item> supplier() { return () -> items.get(0); }
    void each(Consumer<Item> action) { items.forEach(action); }
    Wrapped wrapped() { return new Wrapped(items); }
    Pair<String, Item> pair() { return new Pair<>("", slots[0]); }
}

class Thief {
    private List<Item> cached;

    static void empty(List<?> list) { list.clear(); }
    static <T> T same(T value) { return value; }

    void cache(Stock stock) { cached = stock.items; }

    void steal(Stock stock, Shelf shelf) {
        shelf.contents().clear(); //! error foreign-write
        stock.find("a").get().bump(); //! error foreign-write //! says that `Stock` owns
        stock.find("a").ifPresent(Item::bump); //! error
        stock.stream().filter(item -> item.count > 0).forEach(item -> item.count = 0); //! error
        stock.copy().get(0).tag("x"); //! error
        stock.copy().get(0).tags.clear(); //! error
        stock.supplier().get().bump(); //! error
        stock.wrapped().list().clear(); //! error
        stock.pair().second.bump(); //! error
        stock.byName.values().iterator().next().bump(); //! error
        stock.byName.entrySet().iterator().next().setValue(null); //! error
        stock.byName.forEach((name, item) -> item.bump()); //! error
        stock.byName.keySet().removeIf(String::isEmpty); //! error
        stock.items.subList(0, 1).clear(); //! error
        stock.items.listIterator().add(null); //! error
        stock.items.stream().collect(Collectors.toList()).get(0).bump(); //! error
        stock.opened.setTime(0); //! error
        stock.log.append("x"); //! error
        stock.slots[0].count++; //! error
        stock.slots.clone()[0].bump(); //! error
        Arrays.asList(stock.slots).set(0, null); //! error
        Collections.synchronizedList(stock.items).clear(); //! error
        System.arraycopy(new Item[1], 0, stock.slots, 0, 1); //! error
        same(stock.items).clear(); //! error
        ((ArrayList<Item>) stock.items).trimToSize(); //! error
        empty(stock.items); //! error foreign-write //! says may change
        cached.clear(); //! error
        for (Item item : stock.items) {
            item.bump(); //! error
        }
        stock.each(item -> item.bump()); //! error
    }
}
