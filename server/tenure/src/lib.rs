//! The command line and the language server, and what they share: settings, projects and source files.

pub mod config;
pub mod project;
pub mod source;
