//! Settings, project discovery and source files, through their APIs.

mod damage;
mod gradle;
mod layout;
mod maven;
mod mutation;
mod settings;
mod sources;
mod tree;
