package tenure.runtime;

import java.util.List;

/** Finds the record of any object. */
final class Records {
    /** The classes of the library whose objects are values, by how their names start. */
    private static final List<String> VALUES = List.of(
            "java.time.",
            "java.math.",
            "java.util.UUID",
            "java.net.URI",
            "java.util.ImmutableCollections$",
            "java.util.Collections$Empty",
            "java.util.Collections$Singleton");

    /** Taken only when an object first becomes an owner. Its own monitor belongs to the program. */
    private static final Object[] LOCKS = new Object[64];

    static {
        java.util.Arrays.setAll(LOCKS, index -> new Object());
    }

    private Records() {}

    static Owners of(Object object) {
        return object instanceof OwnedObject owned ? owned.tenure$owners : elsewhere(object);
    }

    private static Owners elsewhere(Object object) {
        if (object == null || isPlainValue(object)) {
            return Owners.VALUE;
        }
        Owners known = object instanceof Owned owned ? owned.tenure$owners() : SideTable.get(object);
        return known != null ? known : unrecorded(object);
    }

    private static boolean isPlainValue(Object object) {
        return object instanceof String
                || object instanceof Number && object.getClass().getName().startsWith("java.lang.")
                || object instanceof Boolean
                || object instanceof Character
                || object instanceof Enum
                || object instanceof Class
                || object instanceof java.nio.file.Path;
    }

    private static Owners unrecorded(Object object) {
        String name = object.getClass().getName();
        for (String prefix : VALUES) {
            if (name.startsWith(prefix)) {
                return Owners.VALUE;
            }
        }
        return name.startsWith("com.google.common.collect.") && name.contains("Immutable") ? Owners.VALUE : Owners.UNRECORDED;
    }

    /** Gives the object a record of its own, unless another thread just has. */
    static Owners individualise(Object object) {
        if (object == null) {
            return Owners.NULL;
        }
        if (object instanceof Owned owned) {
            synchronized (LOCKS[System.identityHashCode(object) & (LOCKS.length - 1)]) {
                Owners own = individual(owned.tenure$owners(), object);
                owned.tenure$owners(own);
                return own;
            }
        }
        return SideTable.update(object, known -> individual(known != null ? known : unrecorded(object), object));
    }

    private static Owners individual(Owners known, Object object) {
        if (known.shared != null) {
            return known;
        }
        // As an owner, even a value has a place in the tree.
        return known.site != null ? new Owners(known, known.type) : new Owners(Owners.UNRECORDED, "a " + object.getClass().getName());
    }

    static String describe(Object object) {
        Owners owners = of(object);
        String name = object.getClass().getTypeName();
        return owners.site == null
                ? "a " + name + " that was created without owners"
                : "the " + name + " created at " + owners.place();
    }
}
