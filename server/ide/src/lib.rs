//! What Tenure knows about a workspace, as plain data.
//!
//! A [`Host`] holds the files and takes changes; an [`Analysis`] is a snapshot of it that answers questions on any
//! thread. A place is a path and a byte range into the text exactly as it was given. This crate reads no file and
//! knows nothing of the Language Server Protocol.

mod analysis;
mod check;
mod completion;
mod diagnostic;
mod edit;
mod editor;
mod explain;
mod fixes;
pub mod graph;
mod hints;
mod host;
mod hover;
mod input;
mod line_index;
mod listing;
mod markdown;
mod outline;
mod owners;
mod place;
mod summary;
mod vocabulary;
mod write;

pub use analysis::{Analysis, Cancellable, Cancelled, Progress};
pub use diagnostic::{Diagnostic, Explanation, Related, Severity, Skipped, Summary};
pub use edit::{FileEdit, Style, TextEdit};
pub use editor::{
    ActionKind, CodeAction, Completion, CompletionKind, Hover, InlayHint, OwnerToken, OwnerTokenKind, Resolve,
};
pub use host::Host;
pub use input::{Change, File};
pub use line_index::{ColumnUnit, LineColumn, LineIndex};
pub use listing::{Inference, InstrumentedFile, PureMethod, ResolveFact, Slot, SlotKind};
pub use place::{Place, TextRange};
pub use tenure_ownership::{Discipline, Options, StubFile as Stub};
pub use tenure_syntax::MAX_FILE_BYTES;
