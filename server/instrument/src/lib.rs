//! Run-time ownership checks, and the Java sources that ship with them.

pub mod annotations;
