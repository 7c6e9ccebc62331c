import java.util.*;
import tenure.qual.*;

class Widget {
    static final Set<Widget> SHOWN = new HashSet<>();
    static Widget focused;
    static @Any Widget watched;

    void focus() { focused = this; }
    void watch() { watched = this; }
    static void show(Widget widget) { remember(widget); }
    private static void remember(Widget widget) { SHOWN.add(widget); }
}

class Dialog extends Widget {
    Dialog() { SHOWN.add(this); }
}

class Window {
    private final @Rep Widget title = new Widget();
    private @Rep Widget borrowed;

    void publish() {
        title.watch();
        Widget.watched = title;
        Widget.focused.focus();
        title.focus(); //! error static-leak
        Widget.show(title); //! error static-leak
        Widget.SHOWN.add(title); //! error static-leak
        borrowed = Widget.focused; //! error owner-mismatch
        Widget.watched.focus(); //! error
        borrowed = new Dialog(); //! error static-leak
    }
}
