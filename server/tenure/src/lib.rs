//! The command line and the language server, and what they share: settings, projects and source files.

mod arguments;
mod baseline;
pub mod commands;
pub mod config;
mod lsp;
pub mod project;
mod report;
mod setup;
mod severities;
pub mod source;

/// For every thread that analyses, since Java nests deeply. Untouched stack costs no memory.
const STACK_SIZE: usize = 64 << 20;
