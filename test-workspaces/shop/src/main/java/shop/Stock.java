package shop;

import java.util.HashMap;
import java.util.Map;

/** How many of each product are on the shelves. */
class Stock {
    private final Map<String, Integer> counts = new HashMap<>();

    int count(String product) {
        return counts.getOrDefault(product, 0);
    }

    void change(String product, int difference) {
        counts.put(product, count(product) + difference);
    }
}
