package tenure.runtime;

/** Thrown when an object has other owners than the code needs, or is about to leave its owner. */
public final class OwnershipError extends Error {
    private static final long serialVersionUID = 1L;

    OwnershipError(String message) {
        super(message);
    }
}
