package shop;

import java.util.ArrayList;
import java.util.List;

public class Shop {
    private final Stock stock = new Stock();
    private final List<Order> orders = new ArrayList<>();

    public void place(Order order) {
        for (Item item : order.items()) {
            stock.change(item.product(), -item.quantity());
        }
        orders.add(order);
    }

    public void cancel(Order order) {
        for (Item item : order.items()) {
            stock.change(item.product(), item.quantity());
        }
        order.items().clear();
    }

    /** Still counts cancelled orders, whose totals never learned that their items were gone. */
    public long revenueCents() {
        return orders.stream().mapToLong(Order::totalCents).sum();
    }
}
