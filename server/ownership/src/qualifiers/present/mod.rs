//! Solutions and conflicts in the user's words.

mod clones;
mod conflicts;
mod describe;
mod exposure;
mod listing;
mod malformed;
mod messages;
mod trace;

pub(crate) use self::clones::shallow_clones;
pub(crate) use self::conflicts::{conflicts, reports};
pub(crate) use self::describe::describe;
pub(crate) use self::listing::{alternatives, slots};
pub(crate) use self::malformed::malformed;
