package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * The method may read these objects and what they own. It reads no others, apart from those that
 * {@link Writes} names.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface Reads {
    /**
     * Owners, parameters and final locals, separated by commas.
     *
     * @return owners, parameters and final locals
     */
    String value();
}
