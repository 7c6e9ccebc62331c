package shop;

import java.util.ArrayList;
import java.util.List;

/** What a customer has asked for. The total is always the sum of the items. */
public class Order {
    private final /*@Rep*/ List<Item> items = new ArrayList<>();
    private long totalCents;

    public void add(Item item) {
        items.add(item);
        totalCents += item.cents();
    }

    public long totalCents() {
        return totalCents;
    }

    List<Item> items() {
        return items;
    }
}
