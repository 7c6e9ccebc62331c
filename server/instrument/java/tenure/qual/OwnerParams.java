package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Declares the owner parameters of a class or method. The first parameter of a class is the owner
 * of its instances.
 *
 * <pre>
 * &#64;OwnerParams("owner, data") class Stack {}
 * </pre>
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.TYPE, ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface OwnerParams {
    /**
     * The names of the parameters, separated by commas.
     *
     * @return the names of the parameters
     */
    String value();
}
