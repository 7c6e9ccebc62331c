//! Tests that drive the built binary.

mod client;
mod command_line;
mod folder;
mod live;
mod protocol;
mod real_code;
