//! The ownership disciplines, the library model and their diagnostics.

pub mod model;
pub mod parametric;
mod report;
mod settings;

pub use report::{Description, Diagnostic, Note, Proposal, Remedy, Severity, Slot, SlotKind, Target};
pub use settings::{Discipline, Options, StubFile, database, options, set_disciplines_by_path, set_options};
