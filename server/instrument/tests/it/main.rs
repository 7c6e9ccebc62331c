//! These tests need a JDK on `PATH`.

mod annotations;
