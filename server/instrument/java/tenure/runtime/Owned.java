package tenure.runtime;

/** An object that keeps its owners in a field of its own. */
public interface Owned {
    /** Returns the owners. */
    Owners tenure$owners();

    /** Replaces the owners by a record of the same. */
    void tenure$owners(Owners owners);
}
