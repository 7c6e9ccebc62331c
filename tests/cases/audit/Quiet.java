//! audit-only
import java.util.*;

class Cache { int hits; void hit() { hits++; } }

public class Quiet {
    private byte[] key;
    private List<String> names;
    private final List<String> fixed = Collections.unmodifiableList(new ArrayList<>());
    private final List<String> built = build();
    private List<String> pending = new ArrayList<>();
    private final Date since;
    private final Cache injected;
    private final Cache own = new Cache(); //! audit escapes
    private final Map<String, String> options = new HashMap<>(); //! audit escapes
    private final List<String> history = new ArrayList<>(); //! audit escapes
    private int[] weights; //! audit modified-outside
    private Set<String> lazy;
    private final int[] sizes = new int[2];
    private java.security.Provider provider;
    private List<String> facade;
    private final List<String> internal = new ArrayList<>();

    public Quiet(byte[] key, List<String> names, Date since, Cache injected) {
        if (key != null) key = key.clone();
        this.key = key;
        this.names = names == null ? null : new ArrayList<>(names);
        this.since = new Date(since.getTime());
        this.injected = injected;
    }

    private static List<String> build() { return List.of("a"); }
    private List<String> history() { return history; }

    public byte[] key() {
        byte[] copy = key;
        if (copy != null) copy = copy.clone();
        return copy;
    }

    public List<String> drain() {
        List<String> drained = pending;
        pending = new ArrayList<>();
        return drained;
    }

    public Set<String> lazy() {
        if (lazy == null) {
            lazy = new HashSet<>();
            lazy.add("a");
            lazy = Collections.unmodifiableSet(lazy);
        }
        return lazy;
    }

    public List<String> facade() {
        if (facade == null) facade = new AbstractList<>() {
            public String get(int index) { return names.get(index); }
            public int size() { return names.size(); }
        };
        return facade;
    }

    public int[] sizes() { return sizes.length == 0 ? sizes : sizes.clone(); }
    public void use(java.security.Provider provider) { this.provider = provider; }
    public Enumeration<String> keys() { return Collections.enumeration(internal); }
    public List<String> fixed() { return fixed; }
    public List<String> built() { return built; }
    public Cache injected() { return injected; }
    public Cache own() { return own; }
    public Set<String> optionNames() { return options.keySet(); }
    public List<String> past() { return Objects.requireNonNull(history()); }
    List<String> internal() { return internal; }
    void weigh(int[] weights) { this.weights = weights; }
}

class Client {
    int use(Quiet quiet) {
        int[] weights = {1, 2};
        quiet.weigh(weights);
        weights[0] = 3;
        quiet.injected().hit();
        return quiet.internal().size();
    }
}
