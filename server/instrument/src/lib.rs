//! Run-time ownership checks, and the Java sources that ship with them.
//!
//! The translation only inserts text, and never a line break, so comments and line numbers stay as they are.

pub mod annotations;
mod classes;
mod code;
mod edits;
mod program;
mod spelling;
mod tokens;

pub use program::instrument;
