package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the instance method of an old class that initialises its replacement in an upgrade. Its one
 * parameter is the new object, which takes over the identity of the old one. It may use only those
 * two objects and what they own.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Transform {
    /**
     * The name of the upgrade.
     *
     * @return the name of the upgrade
     */
    String value();

    /**
     * Whether old versions of objects are kept, so that the method may also read other objects.
     *
     * @return whether old versions are kept
     */
    boolean versions() default false;
}
