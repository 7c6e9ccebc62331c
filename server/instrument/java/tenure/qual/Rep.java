package tenure.qual;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Universe types: the object is owned by {@code this}. Other objects may hold and read it, but only
 * its owner and its peers may change it.
 *
 * <pre>
 * private final &#64;Rep List&lt;Item&gt; items = new ArrayList&lt;&gt;();
 * </pre>
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.TYPE_USE, ElementType.TYPE_PARAMETER})
public @interface Rep {}
