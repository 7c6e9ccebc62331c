package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives the owner arguments of a type. An owner is {@code this}, {@code world}, an owner parameter,
 * {@code C.this} or {@code C.this.param}; in gradual ownership also {@code ?} or a final variable.
 *
 * <pre>
 * private &#64;Owned("this, data") Node head;
 * </pre>
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE_USE)
public @interface Owned {
    /**
     * The owners, separated by commas; the first owns the object.
     *
     * @return the owners
     */
    String value();
}
