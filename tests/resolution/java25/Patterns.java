import module java.base;

class Patterns {
    sealed interface Tree<T> {}
    record Leaf<T>(T value) implements Tree<T> {}
    record Fork<T>(Tree<T> left, Tree<T> right) implements Tree<T> {}

    static class Checked extends ArrayList<String> {
        Checked(String first) {
            var trimmed = first.strip();
            super(List.of(trimmed));
        }
    }

    int weight(Tree<String> tree, Object other) {
        if (other instanceof Fork<?>(Leaf<?>(StringBuilder text), _)) text.reverse();
        Stream.of(1).forEach(_ -> new Checked("").trimToSize());
        return switch (tree) {
            case Leaf(var value) when value.isBlank() -> value.indexOf(' ');
            case Leaf<String> leaf -> leaf.value().length();
            case Fork(Leaf(var value), var right) -> value.hashCode() + weight(right, null);
            case null, default -> 0;
        };
    }
}
