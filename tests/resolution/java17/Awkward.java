import static java.util.Comparator.*;
import static java.util.stream.Collectors.*;

import java.io.Serializable;
import java.util.*;
import java.util.concurrent.*;
import java.util.function.*;
import java.util.stream.*;

class Overloads {
    void m(long x) {}
    void m(Integer x) {}
    void m(Object x) {}
    void m(int... xs) {}
    void n(Object... xs) {}
    void n(String first, Object... xs) {}
    <T> void g(List<T> list) {}
    <T> void g(Collection<T> all) {}
    void f(Supplier<String> s) {}
    void f(Runnable r) {}
    void h(ToIntFunction<String> f) {}
    void h(Function<String, Integer> f) {}

    void run(char c, Short s, List<? extends Number> numbers, boolean flag, ExecutorService pool) throws Exception {
        m(c); m(s); m(1); m(); m(1, 2); m("x"); m(flag ? 1 : s); m(new int[0]);
        n("a", 1); n(1, "a"); n();
        g(numbers); g(new HashSet<>()); g(List.of());
        f(() -> "x"); f(() -> {}); f(this::toString); f(() -> { throw new Error(); });
        h((String x) -> x.length()); h((String x) -> Integer.valueOf(x));
        pool.submit(() -> "x").get().length();
        pool.submit(() -> System.out.println()).get().hashCode();
        new StringBuilder().append(flag ? 'a' : 0).append(c + 1).append(numbers.get(0)).append((c) + 1.0f);
        new ArrayList<Integer>().remove(1);
        new ArrayList<Integer>().remove((Integer) 1);
    }
}

record Person(String name, int age, List<Person> friends) implements Comparable<Person> {
    Person { Objects.requireNonNull(name).trim(); }
    Person(String name) { this(name, 0, new ArrayList<>()); }
    public int compareTo(Person other) { return comparing(Person::name).thenComparingInt(p -> p.age()).compare(this, other); }
}

class Inference {
    static <A, B, C> Function<A, C> then(Function<A, B> f, Function<? super B, ? extends C> g) { return f.andThen(g); }
    static <T extends Comparable<? super T> & Serializable> T largest(Collection<? extends T> all) { return Collections.max(all); }
    static <T> T pick(T a, T b) { return a; }

    void run(List<Person> people, Map<String, ? extends List<? extends Person>> groups, List raw) {
        people.stream().collect(groupingBy(Person::age, TreeMap::new, mapping(p -> p.name().strip(), toCollection(ArrayDeque::new))))
                .firstEntry().getValue().peekFirst().length();
        people.stream().collect(toMap(Person::name, p -> new ArrayList<>(p.friends()), (a, b) -> { a.addAll(b); return a; }))
                .forEach((name, friends) -> friends.get(name.length()).age());
        people.stream().flatMap(p -> p.friends().stream().map(f -> Map.entry(p, f))).sorted(Map.Entry.comparingByKey())
                .collect(collectingAndThen(partitioningBy(e -> e.getValue().age() > 1, counting()), m -> m.get(true).intValue()));
        people.sort(comparing(p -> p.name(), nullsFirst(comparing(s -> s.length(), reverseOrder()))));
        groups.values().forEach(list -> list.get(0).friends().iterator().next().name());
        then((String s) -> s.length(), n -> n.doubleValue()).apply("x").isNaN();
        largest(List.of("a")).isBlank();
        pick(1, 2.0).intValue();
        pick(new ArrayList<String>(), new LinkedList<String>()).get(0).chars();
        raw.get(0).hashCode();
        Stream.of(new int[0]).findAny().orElseGet(() -> new int[1]).clone();
        Stream.iterate(1, i -> i + 1).limit(3).toArray(Integer[]::new)[0].byteValue();
        CompletableFuture.supplyAsync(() -> people).thenCompose(l -> CompletableFuture.completedFuture(l.get(0)))
                .handle((p, e) -> e == null ? p.name() : e.getMessage()).join().isEmpty();
        Optional.of(people).<Collection<Person>>map(HashSet::new).orElseThrow(IllegalStateException::new).size();
        ((Runnable & Serializable) () -> people.clear()).run();
        var anonymous = new Object() { int count; int next() { return count++; } };
        anonymous.next();
        for (var entry : groups.entrySet()) entry.getValue().get(anonymous.count).age();
    }
}

class Scopes<T extends CharSequence> {
    enum Level { LOW { int rank() { return ordinal(); } }; int rank() { return values().length + valueOf("LOW").hashCode(); } }
    interface Named { default String name() { return ""; } }
    class Inner<U extends Number> implements Named {
        T text;
        U number;
        public String name() { return Named.super.name().concat(Scopes.this.text.toString()); }
        Supplier<String> inherited() { return Named.super::name; }
    }
    T text;
    String shadowed;

    int run(Scopes<String> outer, Object o, List<String> shadowed) {
        outer.new Inner<Long>().text.strip();
        new Inner<Integer>().number.compareTo(1);
        class Local extends Scopes<StringBuilder> { int size() { return text.capacity() + shadowed.length(); } }
        new Local().size();
        if (!(o instanceof Person text) || text.age() < 0) return this.text.length();
        text.name();
        String block = """
            a "quoted" \
            line""".stripIndent();
        return switch (Level.LOW) { case LOW -> { var s\u0069ze = block; yield size.length(); } };
    }
}
