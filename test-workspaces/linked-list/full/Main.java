import java.util.Iterator;

public class Main {
    public static void main(String[] args) {
        Chain<Integer>/*<world>*/ numbers = new Chain<>/*<world>*/();
        for (int number = 1; number <= 10; number++) {
            numbers.addLast(number);
            numbers.addFirst(-number);
        }
        for (Iterator<Integer> each = numbers.iterator(); each.hasNext(); ) {
            if (each.next() % 3 == 0) {
                each.remove();
            }
        }
        System.out.println(numbers.removeFirst() + " " + numbers.removeLast() + " " + numbers.size());
        numbers.forEach(System.out::println);
    }
}
