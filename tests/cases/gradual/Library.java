import java.util.*;
import java.util.function.*;
import java.util.stream.*;

class Item/*<owner>*/ implements Comparable<Item/*<owner>*/> {
    int weight;

    public int compareTo(Item/*<owner>*/ other) { return weight - other.weight; }

    @Override public boolean equals(Object other) { return other instanceof Item item && item.weight == weight; }

    @Override public int hashCode() { return weight; }
}

class Shelf/*<owner>*/ {
    static Object lastSeen;
    static List/*<String>*/ fromBeforeGenerics;

    final List<Item/*<this>*/>/*<this>*/ items = new ArrayList<>/*<this>*/();
    final Map<String, Item/*<this>*/>/*<this>*/ byName = new HashMap<>/*<this>*/();
    final List<String>/*<this>*/ names = new ArrayList<>/*<this>*/();
    final StringBuilder/*<this>*/ log = new StringBuilder/*<this>*/();
    List<String> shared;
    Object anything;
    List<Item/*<this>*/> worldsList; //! error
    List<String>/*<this>*/ bare = new ArrayList<>(); //! error
    String/*<this>*/ text; //! error

    int use(Item/*<world>*/ theirs) {
        final Item/*<this>*/ item = new Item/*<this>*/();
        items.add(item);
        items.add(theirs); //! error
        byName.computeIfAbsent("a", name -> new Item/*<this>*/()).weight++;
        byName.computeIfAbsent("b", name -> theirs); //! error
        Collections.sort(items);
        items.sort(Comparator.comparingInt(each -> each.weight));
        items.removeIf(theirs::equals);
        System.out.println(String.format("%s %s", item, theirs));
        log.append(item).append(names);
        for (Map.Entry<String, Item/*<this>*/> entry : byName.entrySet()) items.add(entry.getValue());
        for (final Item each : items) byName.put("c", each);
        Iterator<String> walk = names.iterator();
        while (walk.hasNext()) shared.add(walk.next());
        var heavy = items.stream().filter(each -> each.weight > 1).collect(Collectors.toList());
        items.addAll(heavy);
        items.add(Objects.requireNonNull(item));
        shared = new ArrayList<>(names);
        shared = List.copyOf(names);
        return count(items) + count(shared) + items.stream().mapToInt(each -> each.weight).sum();
    }

    void leak(Consumer<Object> sink) {
        shared = names; //! error
        shared = names.subList(0, 1); //! error
        shared = Collections.unmodifiableList(names); //! error
        shared = same(names); //! error
        anything = items.get(0); //! error
        anything = items.stream().toList(); //! error
        lastSeen = this; //! error
        remember(names); //! error
        rememberLater(items.get(0)); //! error
        items.forEach(each -> {
            anything = each; //! error
        });
        sink.accept(log); //! error
    }

    void eitherOwner(boolean mine) {
        List<String> list = names;
        if (!mine) list = shared;
        list.size();
        shared = list; //! warning runtime-cast
        shared = mine ? names : shared; //! error
    }

    static int count(Collection<?> all) { return all.size(); }

    static <T> List<T> same(List<T> list) { return list; }

    static void remember(Object object) { lastSeen = object; }

    static <T> void rememberLater(T value) { if (value != null) rememberLater(value); else remember(value); }
}
