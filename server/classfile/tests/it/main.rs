//! These tests need a JDK, for its image and for `javac`.

mod classpath;
mod damage;
mod fixtures;
mod jdk;
mod signatures;
