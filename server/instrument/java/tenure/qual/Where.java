package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Constrains owner parameters: {@code a <= b} says that {@code a} is inside {@code b}, and
 * {@code c !<= d} that {@code c} is not inside {@code d}.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.TYPE, ElementType.METHOD, ElementType.CONSTRUCTOR})
public @interface Where {
    /**
     * The constraints, separated by commas.
     *
     * @return the constraints
     */
    String value();
}
