package tenure.runtime;

/**
 * The owners that an object was created with.
 *
 * <p>Objects that one place makes with the same owners share a record. An object that becomes an
 * owner gets a copy of its own, which stands for it in the owner tree. So records refer only to
 * records, and keep no object of the program alive.
 */
public final class Owners {
    static final Owners WORLD = new Owners("the world", null, "", null, null, null);

    /** Matches every owner. It is the owner of values, which can go anywhere. */
    static final Owners ANY = new Owners("any owner", null, "", null, null, null);

    /** Of an object whose creation names no owner. */
    static final Owners UNRECORDED = new Owners("an object", null, "", WORLD, null, null);

    static final Owners VALUE = new Owners("a value", null, "", ANY, null, null);

    /** Stands for a variable that is used as an owner and holds {@code null}. */
    static final Owners NULL = new Owners(UNRECORDED, "null");

    /** The records of the world's objects, by site. A lost update only costs an allocation. */
    private static final Owners[] MADE_IN_WORLD = new Owners[512];

    /** The binary name of the class, compared by identity: all are literals. */
    final String type;

    /** Where the object was created, or {@code null}. What follows its {@code #} makes each literal unique. */
    final String site;

    /** As in {@code ;Base=0*}: for each owner of a supertype its index, {@code *} for the world or {@code +} for any. */
    private final String supertypes;

    final Owners first;
    private final Owners second;
    private final Owners[] rest;

    /** For the record that stands for one object, the one that it was copied from. */
    final Owners shared;

    /** The latest records that have this one as their first owner. Races are harmless here too. */
    private Owners made;

    private Owners madeBefore;

    private Owners(String type, String site, String supertypes, Owners first, Owners second, Owners[] rest) {
        this.type = type;
        this.site = site;
        this.supertypes = supertypes;
        this.first = first;
        this.second = second;
        this.rest = rest;
        this.shared = null;
    }

    Owners(Owners shared, String type) {
        this.type = type;
        this.site = shared.site;
        this.supertypes = shared.supertypes;
        this.first = shared.first;
        this.second = shared.second;
        this.rest = shared.rest;
        this.shared = shared;
    }

    /** Returns the latest record under this owner, if it is the one asked for. Only an owner has any. */
    Owners latest(String wantedSite, Owners wantedSecond) {
        Owners known = made;
        return known != null && known.site == wantedSite && (wantedSecond == null || known.second == wantedSecond) ? known : null;
    }

    static Owners find(String type, String site, String supertypes, Owners first, Owners second, Owners[] rest) {
        int index = site.hashCode() & (MADE_IN_WORLD.length - 1);
        Owners latest = first == WORLD ? MADE_IN_WORLD[index] : first.made;
        if (latest != null && latest.is(site, second, rest)) {
            return latest;
        }
        Owners earlier = first.madeBefore;
        if (earlier != null && earlier.is(site, second, rest)) {
            return earlier;
        }
        Owners created = new Owners(type, site, supertypes, first, second, rest);
        if (first == WORLD) {
            MADE_IN_WORLD[index] = created;
        } else {
            first.madeBefore = latest;
            first.made = created;
        }
        return created;
    }

    private boolean is(String otherSite, Owners otherSecond, Owners[] otherRest) {
        return site == otherSite && second == otherSecond && java.util.Arrays.equals(rest, otherRest);
    }

    private Owners get(int index) {
        return index == 0 ? first : index == 1 ? second : rest[index - 2];
    }

    /** Returns the owner of the object. */
    public Owners owner() {
        return first;
    }

    /** Returns the owner that the object has at an index, as an instance of a class or interface. */
    public Owners owner(String view, int index) {
        return type == view ? get(index) : inherited(view, index);
    }

    private Owners inherited(String view, int index) {
        int at = supertypes.indexOf(view);
        while (at >= 0 && (supertypes.charAt(at - 1) != ';' || supertypes.charAt(at + view.length()) != '=')) {
            at = supertypes.indexOf(view, at + 1);
        }
        if (at < 0) {
            return first == ANY ? ANY : WORLD;
        }
        char entry = supertypes.charAt(at + view.length() + 1 + index);
        return entry == '*' ? WORLD : entry == '+' ? ANY : get(entry - '0');
    }

    /** Whether this owner is {@code outer} or lies below it in the owner tree. */
    boolean isInside(Owners outer) {
        for (Owners owner = this; owner != null; owner = owner.first) {
            if (owner == outer || owner == ANY) {
                return true;
            }
        }
        return outer == ANY;
    }

    @Override
    public String toString() {
        return site == null ? type : "the " + type + " created at " + place();
    }

    String place() {
        return site.substring(0, site.lastIndexOf('#'));
    }
}
