//! JDK images, jars and class files to signatures.
