import java.util.List;

public class Main {
    public static void main(String[] args) {
        Tree<Integer, String> names = new Tree<>/*<world>*/(List.of(10, 20, 30), List.of("ten", "twenty", "thirty"));
        for (int step = 1; step <= 60; step++) {
            names.put(step * 17 % 41, "step " + step);
            names.remove(step * 7 % 43);
        }
        System.out.println(names.size());
        for (int key : names) {
            System.out.println(key + ": " + names.get(key));
        }
    }
}
