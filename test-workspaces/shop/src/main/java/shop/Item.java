package shop;

/** One line of an order. */
public record Item(String product, int quantity, long unitCents) {
    public long cents() {
        return quantity * unitCents;
    }
}
