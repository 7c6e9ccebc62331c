//! audit-only
import java.io.*;
import java.util.*;

class Names extends AbstractList<String> {
    public String get(int index) { return ""; }
    public int size() { return 1; }
    public boolean add(String name) { throw new UnsupportedOperationException(); }
}

class Slots extends AbstractList<String> {
    private final String[] slots = new String[1];
    public String get(int index) { return slots[index]; }
    public int size() { return 1; }
    public String set(int index, String value) { return slots[index] = value; }
}

/** A collection gives live views because its contract says so. */
class Index extends AbstractMap<String, String> {
    private final Map<String, String> entries = new HashMap<>();
    private final Map<String, String> aliases = new HashMap<>(); //! audit escapes
    public Set<Entry<String, String>> entrySet() { return entries.entrySet(); }
    public Set<String> aliases() { return aliases.keySet(); }
}

class Cursor implements Iterator<String> {
    private final String[] items;
    private int next;
    public Cursor(String[] items) { this.items = items; }
    public boolean hasNext() { return next < items.length; }
    public String next() { return items[next++]; }
}

interface Source { List<String> lines(); }

class Log implements Source {
    private final List<String> lines = new ArrayList<>(); //! audit escapes
    public List<String> lines() { return lines; }
}

class Blank implements Source {
    public List<String> lines() { return new ArrayList<>(); }
    void wipe(Source either) { either.lines().clear(); }
}

public class Views {
    private final List<String> names = new Names();
    private final List<String> slots = new Slots(); //! audit escapes
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final List<String> removable = new ArrayList<>(); //! audit escapes

    public List<String> names() { return names; }
    public List<String> slots() { return slots; }
    public OutputStream body() { return body; }
    public Iterator<String> iterator() { return removable.iterator(); }
}
