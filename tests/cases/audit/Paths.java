//! audit-only
import java.util.*;

/** Which object reaches a return or a store depends on the path. */
public class Paths {
    private final String[] emptyOrCopied;
    private final int[] guarded = new int[2];
    private final int[] wrongWayRound = new int[2]; //! audit escapes
    private final List<String> emptyForNow = new ArrayList<>(); //! audit escapes
    private final int[] copiedOnOnePath = new int[2]; //! audit escapes
    private final int[] copiedInEveryCase = new int[2];
    private final int[] copiedUnlessThrown = new int[2]; //! audit escapes
    private final int[] leftByBreak = new int[2]; //! audit escapes
    private final int[] copiedOnRequest = new int[2];
    private final int[] sharedOnRequest = new int[2]; //! audit escapes
    private int[] copiedUnlessTrusted;
    private int[] replacedByCallee;
    private int[] borrowed;
    private List<String> drained = new ArrayList<>();
    private List<String> drainedFinally = new ArrayList<>();
    private List<String> drainedSometimes = new ArrayList<>(); //! audit escapes
    private List<String> cached; //! audit escapes
    private final Set<String> frozen = frozen();
    private final int[] none = new int[0];
    private String[] attributes = {"a"}; //! audit escapes
    private List<String> given; //! audit escapes

    private Set<String> constantOrWrapped = new HashSet<>();
    private final Set<?> lookedUp = (Set<?>) either(Set.of());

    public Set<String> constantOrWrapped() {
        if (constantOrWrapped == Collections.EMPTY_SET) return constantOrWrapped;
        return Collections.unmodifiableSet(constantOrWrapped);
    }

    public static Object either(Object value) { return value; }
    public Set<?> lookedUp() { return lookedUp; }

    public Paths(String[] choices, int[] data) {
        this(choices, data, false);
    }

    private Paths(String[] choices, int[] data, boolean trusted) {
        emptyOrCopied = choices == null || choices.length == 0 ? choices : choices.clone();
        if (!trusted) data = Arrays.copyOf(data, 2);
        copiedUnlessTrusted = data;
    }

    public int[] guarded() {
        int[] result = guarded;
        if (0 < result.length) return result.clone();
        return result;
    }

    public int[] wrongWayRound() { return wrongWayRound.length != 0 ? wrongWayRound : wrongWayRound.clone(); }
    public List<String> emptyForNow() { return emptyForNow.isEmpty() ? emptyForNow : List.copyOf(emptyForNow); }

    public int[] copiedOnOnePath(int size) {
        int[] result = copiedOnOnePath;
        if (size > 2) result = result.clone();
        return result;
    }

    public int[] copiedInEveryCase(int size) {
        int[] result = copiedInEveryCase;
        switch (size) {
            case 0 -> result = null;
            case 1 -> { return new int[1]; }
            default -> result = Arrays.copyOf(result, size);
        }
        return result;
    }

    public int[] copiedUnlessThrown(int size) {
        int[] result = copiedUnlessThrown;
        try { result = Arrays.copyOf(result, size); } catch (NegativeArraySizeException ignored) {}
        return result;
    }

    public int[] leftByBreak(int size) {
        int[] result = null;
        while (size-- > 0) {
            result = leftByBreak;
            if (size == 3) break;
            result = null;
        }
        return result;
    }

    private int[] copiedOnRequest(boolean copy) { return copy ? copiedOnRequest.clone() : copiedOnRequest; }
    public int[] copiedOnRequest() { return copiedOnRequest(true); }
    private int[] sharedOnRequest(boolean copy) { return copy ? sharedOnRequest.clone() : sharedOnRequest; }
    public int[] sharedOnRequest() { return sharedOnRequest(false); }

    public void replace(int[] data) { replacedByCallee = data; own(data); }
    private void own(int[] data) { replacedByCallee = data.clone(); }

    public int borrow(int[] data) {
        borrowed = data;
        try { return first(); } finally { borrowed = null; }
    }

    private int first() { return borrowed[0]; }
    private void reset() { drained = new ArrayList<>(); }
    public List<String> drain() { List<String> all = drained; reset(); return all; }
    public List<String> drainFinally() { try { return drainedFinally; } finally { drainedFinally = null; } }

    public List<String> drainIfFull() {
        List<String> all = drainedSometimes;
        if (all.size() > 9) drainedSometimes = new ArrayList<>();
        return all;
    }

    public List<String> cache() {
        List<String> made = new ArrayList<>();
        cached = made;
        return made;
    }

    private static Set<String> frozen() {
        Set<String> names = new HashSet<>();
        names = Collections.unmodifiableSet(names);
        return names;
    }

    public Set<String> names() { return frozen; }
    public int[] none() { return none; }
    public String[] attributes() { return attributes; }
    public void give(List<String> list) { given = list; }
}

class Searcher {
    void reassigned(Paths paths) {
        String[] wanted = paths.attributes();
        if (wanted.length == 1) {
            wanted = new String[1];
            wanted[0] = "none";
        }
    }

    void copyOnWrite(Paths paths) {
        String[] shared = paths.attributes(), own = shared;
        for (int i = 0; i < own.length; i++) {
            if (own == shared) own = own.clone();
            own[i] = "";
        }
    }

    void onAnotherPath(Paths paths, boolean isDone) {
        List<String> list = new ArrayList<>();
        if (isDone) {
            paths.give(list);
            return;
        }
        list.clear();
    }
}
