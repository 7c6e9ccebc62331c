//! run
// The checks keep no object alive, and hold under threads.
import java.lang.ref.WeakReference;
import java.util.*;
import java.util.concurrent.atomic.AtomicInteger;

class Cell/*<owner>*/ { Cell next; }

class Hive/*<owner>*/ {
    List<Object>/*<this>*/ cycle;

    void close() { cycle = new ArrayList<>/*<this>*/(); }

    Cell make() { return new Cell/*<this>*/(); }

    void accept(Cell cell) {
        Cell/*<this>*/ own = cell; //! warning runtime-cast
    }
}

public class Memory {
    public static void main(String[] args) throws InterruptedException {
        Hive/*<world>*/ dropped = new Hive/*<world>*/();
        dropped.make().next = dropped.make(); //! warning boundary-check
        WeakReference<Object> watched = new WeakReference<>(dropped);
        dropped.close();
        dropped = null;
        for (int attempt = 0; attempt < 20 && watched.get() != null; attempt++) System.gc();
        System.out.println("collected " + (watched.get() == null)); //! prints collected true

        final List<Hive/*<world>*/> hives = new ArrayList<>();
        for (int count = 0; count < 20_000; count++) hives.add(new Hive/*<world>*/());
        AtomicInteger accepted = new AtomicInteger();
        List<Thread> threads = new ArrayList<>();
        for (int count = 0; count < 4; count++) {
            threads.add(new Thread(() -> hives.forEach(hive -> {
                hive.accept(hive.make());
                accepted.incrementAndGet();
            })));
        }
        threads.forEach(Thread::start);
        for (Thread thread : threads) thread.join();
        System.out.println(accepted); //! prints 80000
    }
}
