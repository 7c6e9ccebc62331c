package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method that picks the objects to transform first in an upgrade. It may only read what its
 * object owns.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Trigger {
    /**
     * The name of the upgrade.
     *
     * @return the name of the upgrade
     */
    String value();
}
