package tenure.runtime;

/** Takes the place of {@code Object} as a superclass, so that field initialisers find the owners set. */
public abstract class OwnedObject implements Owned {
    transient Owners tenure$owners;

    /** For deserialisation, whose objects belong to the world. */
    protected OwnedObject() {
        this(Owners.UNRECORDED);
    }

    /** Records the owners. */
    protected OwnedObject(Owners owners) {
        tenure$owners = owners;
    }

    @Override
    public final Owners tenure$owners() {
        return tenure$owners;
    }

    @Override
    public final void tenure$owners(Owners owners) {
        tenure$owners = owners;
    }
}
