//! Tests that drive the built binary.

mod client;
mod command_line;
mod folder;
mod generated_code;
mod live;
#[path = "../projects/mutation.rs"]
mod mutation;
mod progress;
mod protocol;
mod real_code;
