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

class Filled extends Names {
    int count;
    public void fill() { count++; }
}

class Format {
    protected int rate;
    public int getRate() { return rate; }
}

class Icon {
    private int width;
    public void setWidth(int width) { this.width = width; }
    public int getWidth() { return width == 0 ? width = 16 : width; }
}

class Painter {
    int measure(Views views) { return views.icon().getWidth(); }
}

public class Views {
    private final Filled seenAsList = new Filled();
    private final Filled seenAsItself = new Filled(); //! audit escapes
    private final /*@Rep*/ Icon[] onlyElementsOwned = new Icon[1]; //! audit escapes
    private final Icon /*@Rep*/ [] owned = new Icon[1];
    private final Format format = new Format();
    private final Icon icon = new Icon(); //! audit escapes
    private final List<String> names = new Names();
    private final List<String> slots = new Slots(); //! audit escapes
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    private final List<String> removable = new ArrayList<>(); //! audit escapes

    public List<String> names() { return names; }
    public List<String> seenAsList() { return seenAsList; }
    public Filled seenAsItself() { return seenAsItself; }
    public Icon[] onlyElementsOwned() { return onlyElementsOwned; }
    public Icon[] owned() { return owned; }
    public Format format() { return format; }
    public Icon icon() { return icon; }
    public List<String> slots() { return slots; }
    public OutputStream body() { return body; }
    public Iterator<String> iterator() { return removable.iterator(); }
}
