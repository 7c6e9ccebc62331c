// Ordinary, well-encapsulated code. None of it is an error.
import java.io.*;
import java.time.LocalDate;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.function.*;
import java.util.logging.Logger;
import java.util.stream.*;
import tenure.qual.*;

enum Kind { BOOK, DISC }
record Price(long cents, Currency currency) {}

class Item implements Comparable<Item> {
    private static final Logger LOG = Logger.getLogger("items");
    String name = "";
    Kind kind;
    int count;
    private int hash;
    final List<String> tags = new ArrayList<>();

    void bump() { count++; }
    int count() { LOG.fine("counted"); System.out.println(name); return count; }
    Map<Integer, List<String>> tagsByLength() { //! pure tagsByLength
        Map<Integer, List<String>> groups = new HashMap<>();
        for (String tag : tags) groups.computeIfAbsent(tag.length(), k -> new ArrayList<>()).add(tag);
        return groups;
    }
    @Override public int compareTo(Item other) { return name.compareTo(other.name); }
    @Override public int hashCode() { return hash != 0 ? hash : (hash = name.hashCode()); }
    @Override public boolean equals(Object o) { return o instanceof Item other && tags.equals(other.tags); }
}

class Report {
    private final List<Item> lines = new ArrayList<>();
    Report add(Item item) { lines.add(item); return this; }
    String text() { return lines.toString(); }
}

class Printer {
    private final PrintStream out;
    Printer(PrintStream out) { this.out = out; }
    void print(Object what) { out.println(what); }
}

class Stock implements Iterable<Item> {
    private final @Rep List<@Rep Item> items = new ArrayList<>();
    private final @Rep Map<String, @Rep List<@Rep Item>> byName = new TreeMap<>();
    private final @Rep ConcurrentMap<Kind, @Rep AtomicInteger> counts = new ConcurrentHashMap<>();
    private final @Rep Deque<LocalDate> days = new ArrayDeque<>();
    private final @Rep StringBuilder log = new StringBuilder();
    private final @Rep Printer printer = new Printer(System.out);
    private final @Rep Item spare = new Item();
    private byte @Rep [] buffer = new byte[64];
    private int @Rep [] @Rep [] grid = new int[3][3];
    private @Rep Optional<@Rep Item> latest = Optional.empty();
    private @Rep List<String> names = Collections.emptyList();

    void add(String name) {
        Item item = new Item();
        item.name = name;
        items.add(item);
        byName.computeIfAbsent(name, key -> new ArrayList<>()).add(item);
        counts.computeIfAbsent(item.kind, key -> new AtomicInteger()).incrementAndGet();
        days.addLast(LocalDate.now());
        log.append(name).append(' ').append(items);
        latest = Optional.of(item);
        printer.print(items);
        grid[0][1]++;
        grid[1] = new int[4];
    }

    void tidy() throws IOException {
        items.removeIf(item -> item.count == 0);
        items.forEach(Item::bump);
        items.sort(Comparator.comparing((Item item) -> item.name).thenComparingInt(Item::count).reversed());
        Collections.sort(items);
        Collections.shuffle(items, new Random());
        Collections.max(items).bump();
        items.stream().filter(item -> item.count > 1).findFirst().ifPresent(Item::bump);
        items.stream().sorted().map(item -> item.tags).forEach(List::clear);
        latest.orElse(spare).bump();
        byName.values().removeIf(List::isEmpty);
        for (Map.Entry<String, List<Item>> entry : byName.entrySet()) entry.getValue().get(0).bump();
        for (Iterator<Item> it = items.iterator(); it.hasNext(); ) if (it.next().count < 0) it.remove();
        byName.getOrDefault("", List.of()).forEach(item -> item.count++);
        byName.put("all", items.stream().collect(Collectors.toList()));
        byName.put("some", new ArrayList<>(items.subList(0, 1)));
        byName.putAll(items.stream().collect(Collectors.groupingBy(item -> item.name)));
        names = items.stream().map(item -> item.name).collect(Collectors.toCollection(ArrayList::new));
        names = Arrays.asList("a", "b");
        names = new ArrayList<>(Arrays.asList("a,b".split(",")));
        buffer = "text".getBytes();
        buffer = Arrays.copyOfRange(buffer, 0, 2);
        Item[] all = items.toArray(new Item[0]);
        all[0].bump();
        try (InputStream in = new FileInputStream("stock"); OutputStream out = new ByteArrayOutputStream()) {
            out.write(buffer, 0, in.read(buffer));
        }
        synchronized (items) { items.notifyAll(); }
        if (items.isEmpty()) throw new IllegalStateException(String.format("%s %s", items, log));
    }

    void later(Executor executor) {
        executor.execute(() -> items.clear());
        new Thread(new Runnable() { @Override public void run() { spare.bump(); } }).start();
    }

    String report() { //! pure report
        Report report = new Report();
        for (Item item : items) report.add(item).add(spare);
        return report.text();
    }

    void each(Consumer<? super Item> action) { items.forEach(action); }
    Item spare() { return spare; }
    List<Item> items() { return items; }
    Map<String, List<Item>> byName() { return byName; }
    Stream<Item> stream() { return items.stream(); }
    @Override public Iterator<@Any Item> iterator() { return Collections.<Item>unmodifiableList(items).iterator(); }
}

class Auditor {
    private final List<Item> seen = new ArrayList<>();

    static <T> T first(List<T> list) { return list.get(0); }
    static List<String> checked(List<String> list) { return Objects.requireNonNull(list); }

    int look(Stock stock, List<String> mine) {
        checked(mine).add("x");
        int sum = checked(stock.spare().tags).size() + first(stock.items()).count() + stock.spare().hashCode();
        for (Item item : stock) sum += item.count;
        seen.addAll(stock.items());
        seen.add(stock.spare());
        List<Item> sorted = new ArrayList<>(stock.items());
        Collections.sort(sorted);
        sorted.remove(0);
        stock.each(item -> System.out.println(item.name));
        stock.spare().tagsByLength().size();
        stock.report();
        sum += stock.stream().map(Item::count).reduce(0, Integer::sum);
        sum += stock.byName().getOrDefault("", new ArrayList<>()).size();
        sum += stock.items().stream().max(Comparator.naturalOrder()).orElse(new Item()).count;
        return sum + stock.byName().entrySet().stream().mapToInt(entry -> entry.getValue().size()).sum();
    }
}
