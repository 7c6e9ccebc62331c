/**
 * The run-time checks of gradual ownership. {@code tenure instrument} writes this package beside
 * the sources that use it. Only {@link tenure.runtime.OwnershipError} is meant for other code.
 */
package tenure.runtime;
