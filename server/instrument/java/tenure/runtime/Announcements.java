package tenure.runtime;

/**
 * Carries owners from a {@code new} to an object whose constructor cannot take them in time. It is
 * a stack, since the arguments may create objects too.
 */
final class Announcements {
    /** A {@code new} that throws leaves its entry behind. Beyond this many, all are taken for such. */
    private static final int MAX_DEPTH = 1 << 16;

    private static final ThreadLocal<Entry> LATEST = new ThreadLocal<>();

    private record Entry(String claimant, Owners owners, Entry below, int depth) {}

    private Announcements() {}

    static void announce(String claimant, Owners owners) {
        Entry below = LATEST.get();
        boolean isKept = below != null && below.depth < MAX_DEPTH;
        LATEST.set(isKept ? new Entry(claimant, owners, below, below.depth + 1) : new Entry(claimant, owners, null, 0));
    }

    static Owners find(String claimant, boolean removes) {
        for (Entry entry = LATEST.get(); entry != null; entry = entry.below) {
            if (entry.claimant.equals(claimant)) {
                if (removes) {
                    LATEST.set(entry.below);
                }
                return entry.owners;
            }
        }
        return Owners.UNRECORDED;
    }
}
