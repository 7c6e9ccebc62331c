package playlist;

import tenure.qual.Immutable;
import tenure.qual.Mutable;
import tenure.qual.ReadOnly;

/** Plays an album, which never changes, and a queue, which does. */
public final class Player {
    private Player() {}

    private static String titles(@ReadOnly Chain<String> songs) {
        return songs.size() + ": " + String.join(", ", songs);
    }

    public static void main(String[] args) throws CloneNotSupportedException {
        @Mutable Chain<String> draft = new Chain<>();
        draft.add("Overture");
        @Immutable Chain<String> album = new @Immutable Chain<>(draft);
        @Mutable Chain<String> queue = album.clone();
        queue.add("Encore");
        System.out.println(titles(album));
        System.out.println(titles(queue));
    }
}
