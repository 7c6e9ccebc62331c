//! Java names, types and overloads, and bodies lowered to flows.
//!
//! Everything here is a memoised query over [`File`]s and libraries. Ids are names, never offsets or indices into
//! a file, so an edit leaves the ids of everything else alone. Code is assumed to compile: what does not resolve
//! is [`Ty::unknown`], and no Java error is reported.

mod class;
mod database;
mod display;
mod facts;
pub mod flow;
mod hierarchy;
mod library;
mod locate;
mod lookup;
mod marks;
mod member;
mod missing;
mod names;
mod scope;
mod ty;
mod typing;

pub use class::{ClassId, Header, Outline, Source};
pub use database::{Database, Db, File, NewFile, Role, Workspace, expect_edited_declarations};
pub use facts::{Fact, facts};
pub use hierarchy::{as_super, is_subclass};
pub use locate::{BodyId, FileSpan, bodies_in, classes_in};
pub use lookup::{Override, field_named, functional_method, methods_named, overrides};
pub use marks::{Mark, Place, canonical_annotation};
pub use member::{Field, FieldId, Members, Method, MethodId};
pub use missing::{Unresolved, unresolved};
pub use scope::Scope;
pub use ty::{Ty, TyKind, TypeVar};
