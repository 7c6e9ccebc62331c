import java.util.*;
import tenure.qual.*;

class Editor {
    private List<String> lines;

    void open(List<String> lines) { this.lines = lines; }
    void add(String line) { lines.add(line); }
    void undo() { lines.remove(0); }
    void clear() { lines.clear(); }
}

class Rejected extends RuntimeException {
    final List<String> lines;
    Rejected(List<String> lines) { this.lines = lines; }
}

class Page {
    private final @Rep List<String> lines = new ArrayList<>();
    private final @Rep List<String> notes = new ArrayList<>();

    void edit(Page other, Editor editor) {
        editor.open(other.lines); //! error foreign-write
    }

    void reject() { throw new Rejected(notes); } //! error-in thrown

    static void retry(Page page) {
        try {
            page.reject();
        } catch (Rejected rejected) {
            rejected.lines.clear(); //! error-in thrown
        }
    }
}
