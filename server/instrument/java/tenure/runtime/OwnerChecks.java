package tenure.runtime;

import java.util.Collection;
import java.util.Map;
import java.util.function.Consumer;

/** What instrumented code calls. A check gives back its value, so that it can stand in an expression. */
public final class OwnerChecks {
    /** The root of the owner tree. */
    public static final Owners WORLD = Owners.WORLD;

    /** Matches every owner. */
    public static final Owners ANY = Owners.ANY;

    /** The owners of an object that uninstrumented code creates. */
    public static final Owners UNRECORDED = Owners.UNRECORDED;

    /** The owners of a value. */
    public static final Owners VALUE = Owners.VALUE;

    private static final Object[] NOTHING = {};

    private OwnerChecks() {}

    /** Returns the owners of an object. */
    public static Owners of(Object object) {
        return Records.of(object);
    }

    /** Returns an object as an owner. */
    public static Owners self(Object object) {
        Owners known = Records.of(object);
        return known.shared != null ? known : Records.individualise(object);
    }

    /** Returns the owners for a new object. {@code second} may be {@code null}. */
    public static Owners at(String type, String site, String supertypes, Owners first, Owners second) {
        Owners known = first.latest(site, second);
        return known != null ? known : Owners.find(type, site, supertypes, first, second, null);
    }

    /** The same for an object that {@code owner} owns. The JIT inlines its callers only while it is this small. */
    public static Owners within(String type, String site, String supertypes, Object owner, Owners second) {
        Owners known = Records.of(owner).latest(site, second);
        return known != null ? known : Owners.find(type, site, supertypes, self(owner), second, null);
    }

    /** Returns the owners for a new object that has more than two. */
    public static Owners at(String type, String site, String supertypes, Owners first, Owners second, Owners... rest) {
        return Owners.find(type, site, supertypes, first, second, rest);
    }

    /** Records the owners of a new object that has no field for them. */
    public static <T> T own(Owners owners, T created) {
        if (created instanceof Owned owned) {
            Owners known = owned.tenure$owners();
            owned.tenure$owners(known.shared == owners ? known : owners);
        } else {
            SideTable.update(created, known -> known != null && known.shared == owners ? known : owners);
        }
        return created;
    }

    /** Records the owners of a lambda. One that captures nothing is made once for all owners, and so is a value. */
    public static <T> T ownLambda(Owners owners, T lambda) {
        SideTable.update(lambda, known -> known == null || known == owners ? owners : Owners.VALUE);
        return lambda;
    }

    /** Records the owners of the arrays at a depth within a new array. */
    public static <T> T ownRows(Owners owners, int depth, T array) {
        if (depth == 0 && array != null) {
            own(owners, array);
        } else if (array instanceof Object[] rows) {
            for (Object row : rows) {
                ownRows(owners, depth - 1, row);
            }
        }
        return array;
    }

    /** Records the owners of what a library made, unless they are known. */
    public static <T> T adopt(T object, Owners owners) {
        if (!(object instanceof Owned) && Records.of(object) == Owners.UNRECORDED) {
            SideTable.update(object, known -> known != null ? known : owners);
        }
        return object;
    }

    /** A copy has the owners of its original, but is not that object. */
    public static <T> T cloned(T copy, Object original) {
        Owners known = Records.of(original);
        return known.site == null ? copy : own(known.shared != null ? known.shared : known, forget(copy));
    }

    private static <T> T forget(T copy) {
        if (copy instanceof Owned owned) {
            owned.tenure$owners(Owners.UNRECORDED);
        }
        return copy;
    }

    /** Leaves owners for the next object of the class {@code claimant} that this thread starts to build. */
    public static Owners announce(String claimant, Owners owners) {
        Announcements.announce(claimant, owners);
        return owners;
    }

    /** Returns what was announced, and leaves it. */
    public static Owners announced(String claimant) {
        return Announcements.find(claimant, false);
    }

    /** Takes what was announced. {@code known} is the record that the object has by now, if any. */
    public static Owners claim(String claimant, Owners known) {
        Owners announced = Announcements.find(claimant, true);
        return known != null ? known : announced;
    }

    /** Checks the owner of a value. */
    public static <T> T cast(T value, Owners expected, String place) {
        if (value != null && Records.of(value).first != expected) {
            compare(value, Records.of(value).first, expected, "owner", place);
        }
        return value;
    }

    /** Checks another of the owners of a value, as an instance of {@code view}. */
    public static <T> T cast(T value, String view, int index, String name, Owners expected, String place) {
        if (value != null && Records.of(value).owner(view, index) != expected) {
            compare(value, Records.of(value).owner(view, index), expected, name, place);
        }
        return value;
    }

    private static void compare(Object value, Owners actual, Owners expected, String name, String place) {
        if (actual != expected && actual != Owners.ANY && expected != Owners.ANY) {
            throw new OwnershipError(place + ": expected the " + name + " of " + Records.describe(value)
                    + " to be " + expected + ", but it is " + actual);
        }
    }

    /** Checks an owner of each element of an array or a JDK collection. Others are checked as they are read. */
    public static <T> T castEach(T container, String view, int index, String name, Owners expected, String place) {
        if (container instanceof Object[] || container instanceof Collection && container.getClass().getName().startsWith("java.")) {
            each(container, element -> {
                Owners owners = Records.of(element);
                compare(element, index == 0 ? owners.first : owners.owner(view, index), expected, name, place);
            });
        }
        return container;
    }

    /** The boundary check: {@code holder} may refer to the value only from inside the value's owner. */
    public static <T> T store(T value, Object holder, String place) {
        if (value != null && !havePlainlyOneOwner(value, holder)) {
            storeApart(value, holder, place);
        }
        return value;
    }

    /**
     * This is inlined at every store, and each further test would cost there even if it never ran: the JIT stops
     * inlining the program's own methods once their code grows large.
     */
    private static boolean havePlainlyOneOwner(Object value, Object holder) {
        return value instanceof OwnedObject one
                && holder instanceof OwnedObject other
                && (one.tenure$owners == other.tenure$owners || one.tenure$owners.first == other.tenure$owners.first);
    }

    /** The same check where the holder is likely to own the value. Its branches are profiled apart from the others. */
    public static <T> T storePart(T value, Object holder, String place) {
        if (value != null && !plainlyOwns(holder, value)) {
            storeApart(value, holder, place);
        }
        return value;
    }

    private static boolean plainlyOwns(Object holder, Object value) {
        return value instanceof OwnedObject part
                && holder instanceof OwnedObject whole
                && part.tenure$owners.first == whole.tenure$owners;
    }

    private static void storeApart(Object value, Object holder, String place) {
        Owners owner = Records.of(value).first;
        Owners own = Records.of(holder);
        if (value instanceof Object[] || owner != own && owner != own.first && owner != Owners.WORLD) {
            storeWithin(value, place, holder);
        }
    }

    /** The boundary check for an inner object, which may refer to what its enclosing instances may. */
    public static <T> T storeWithin(T value, String place, Object holder, Object... enclosing) {
        for (Object element : unrecordedElements(value)) {
            checkBoundary(element, place, holder, enclosing);
        }
        return checkBoundary(value, place, holder, enclosing);
    }

    /** The array that Java makes for a variadic call has no owner that would answer for what is in it. */
    private static Object[] unrecordedElements(Object value) {
        return value instanceof Object[] array && Records.of(array) == Owners.UNRECORDED ? array : NOTHING;
    }

    private static <T> T checkBoundary(T value, String place, Object holder, Object[] enclosing) {
        Owners owner = Records.of(value).first;
        // A value with fields, such as an enum constant, is reachable from everywhere.
        Owners own = Records.of(holder) == Owners.VALUE ? Owners.UNRECORDED : Records.of(holder);
        if (holder == null || own.isInside(owner)) {
            return value;
        }
        for (Object instance : enclosing) {
            if (Records.of(instance).isInside(owner)) {
                return value;
            }
        }
        throw new OwnershipError(place + ": " + Records.describe(value) + " is owned by " + owner
                + ", and cannot be stored outside that; expected an owner around " + Records.describe(holder)
                + ", which is owned by " + own.first);
    }

    /** Checks that a value may go into a container whose owner is {@code inner}. */
    public static <T> T contain(T value, Owners inner, String place) {
        for (Object element : unrecordedElements(value)) {
            checkContainment(element, inner, place);
        }
        return checkContainment(value, inner, place);
    }

    private static <T> T checkContainment(T value, Owners inner, String place) {
        Owners owner = Records.of(value).first;
        if (owner != inner && !inner.isInside(owner)) {
            throw new OwnershipError(place + ": " + Records.describe(value) + " is owned by " + owner
                    + ", and cannot be stored outside that; expected " + inner + " or an owner around it");
        }
        return value;
    }

    /** Checks that all of an array, a collection or a map may go into a container whose owner is {@code inner}. */
    public static <T> T containEach(T values, Owners inner, String place) {
        each(values, element -> contain(element, inner, place));
        return values;
    }

    /** The same, where the container is evaluated after the values. */
    public static <T> T receiveEach(T container, Object values, String place) {
        containEach(values, Records.of(container).first, place);
        return container;
    }

    private static void each(Object container, Consumer<Object> check) {
        if (container instanceof Object[] array) {
            java.util.Arrays.asList(array).forEach(check);
        } else if (container instanceof Collection<?> collection) {
            collection.forEach(check);
        } else if (container instanceof Map<?, ?> map) {
            map.keySet().forEach(check);
            map.values().forEach(check);
        }
    }

    /** Checks that one owner is inside another, or that it is not. */
    public static <T> T nest(T value, Owners inner, Owners outer, boolean expected, String place) {
        if (inner != Owners.ANY && outer != Owners.ANY && inner.isInside(outer) != expected) {
            throw new OwnershipError(place + ": expected " + inner + (expected ? "" : " not") + " to be inside " + outer
                    + "; its owner is " + (inner.first == null ? "none" : inner.first));
        }
        return value;
    }

    /** Evaluates the receiver of a method reference. The program may have a variable called {@code java}. */
    public static <T> T bound(T receiver) {
        return java.util.Objects.requireNonNull(receiver);
    }

    /** Lets a check stand as a condition. */
    public static boolean passed(Object checked) {
        return true;
    }

    /** Keeps a receiver for one {@link #take}. */
    public static <T> T keep(Object[] kept, int index, T value) {
        kept[index] = value;
        return value;
    }

    /** Returns a kept receiver, and lets go of it. */
    public static Object take(Object[] kept, int index) {
        Object value = kept[index];
        kept[index] = null;
        return value;
    }

    /** Keeps the owners of a value. */
    public static <T> T keepOwners(Object[] kept, int index, T value) {
        kept[index] = of(value);
        return value;
    }

    /** Keeps a value as an owner. */
    public static <T> T keepSelf(Object[] kept, int index, T value) {
        kept[index] = self(value);
        return value;
    }

    /** Returns what {@link #keepOwners} or {@link #keepSelf} kept. */
    public static Owners kept(Object[] kept, int index) {
        return kept[index] instanceof Owners owners ? owners : Owners.NULL;
    }
}
