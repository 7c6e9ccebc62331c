//! Tests that drive the built binary.

mod client;
mod command_line;
mod folder;
mod protocol;
