package tenure.runtime;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The owners of objects that cannot be given a field: arrays, records, lambdas, and the library's. */
final class SideTable {
    private static final ConcurrentHashMap<Object, Owners> OWNERS = new ConcurrentHashMap<>();

    /** By hash, since a queue takes a lock to give up an entry. */
    private static final List<ReferenceQueue<Object>> COLLECTED =
            Stream.generate(ReferenceQueue<Object>::new).limit(64).toList();

    private SideTable() {}

    static Owners get(Object object) {
        return OWNERS.get(new Probe(object));
    }

    /** Replaces the object's record, which may be {@code null}, in one step. */
    static Owners update(Object object, UnaryOperator<Owners> change) {
        ReferenceQueue<Object> collected = COLLECTED.get(System.identityHashCode(object) & (COLLECTED.size() - 1));
        for (Reference<?> key = collected.poll(); key != null; key = collected.poll()) {
            OWNERS.remove(key);
        }
        return OWNERS.compute(new Key(object, collected), (key, known) -> change.apply(known));
    }

    private static final class Key extends WeakReference<Object> {
        private final int hash;

        Key(Object object, ReferenceQueue<Object> collected) {
            super(object, collected);
            hash = System.identityHashCode(object);
        }

        @Override
        public int hashCode() {
            return hash;
        }

        @Override
        public boolean equals(Object other) {
            Object object = get();
            return other == this || object != null && other instanceof Key key && key.refersTo(object);
        }
    }

    private record Probe(Object object) {
        @Override
        public int hashCode() {
            return System.identityHashCode(object);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Key key && key.refersTo(object);
        }
    }
}
