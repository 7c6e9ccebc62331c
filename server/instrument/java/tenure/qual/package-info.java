/**
 * Ownership annotations, checked by Tenure. They are kept in class files, so an annotated library
 * protects its clients, and they are not needed at run time.
 */
package tenure.qual;
