//! Settings, project discovery and source files, through their APIs.

mod gradle;
mod layout;
mod maven;
mod settings;
mod sources;
mod tree;
