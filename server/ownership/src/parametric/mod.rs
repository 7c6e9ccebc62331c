//! Owner parameters: the `gradual` and `strict` disciplines, which are one engine with two policies.
//!
//! `class`, `signature` and `nesting` hold the owner environments, a query for each class and method. `walk` checks
//! one body or one class against them. Effects, inference and what the editor shows are read off such walks.

mod class;
mod describe;
mod diagnostics;
mod effects;
mod elaborate;
mod finding;
mod infer;
mod list;
mod mentions;
mod nesting;
mod owner;
mod plain;
pub mod runtime;
mod scope;
mod signature;
mod upgrades;
mod walk;

use tenure_java::{ClassId, Db, File, Mark, bodies_in, classes_in};
use tenure_syntax::{Form, Name};

pub use self::describe::{Proposals, describe};
pub use self::diagnostics::diagnostics;
pub(crate) use self::infer::infer_owners;
pub use self::infer::{ParameterPlan, add_owner_parameters, fill_owner_arguments, slots};
pub use self::mentions::{Mention, OwnerKind, OwnerName, mentions, owners_in_scope};
use self::owner::Owner;
use crate::Discipline;

/// What an owner that is left out means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Policy {
    strict: bool,
    /// Whether it is a hole, for inference to fill.
    open: bool,
    /// Owner parameters that classes are supposed to have.
    added: &'static [(ClassId, &'static [Name])],
    /// Whether the type variables of those classes are supposed to stand for objects of the world.
    pins_variables: bool,
}

#[derive(Clone, Copy)]
struct Cx<'db> {
    db: &'db dyn Db,
    policy: Policy,
}

impl<'db> Cx<'db> {
    fn new(db: &'db dyn Db, discipline: Discipline) -> Cx<'db> {
        Cx {
            db,
            policy: Policy { strict: discipline == Discipline::Strict, open: false, added: &[], pins_variables: false },
        }
    }

    fn opened(self) -> Cx<'db> {
        Cx { policy: Policy { open: true, ..self.policy }, ..self }
    }

    /// An owner of which nothing is known.
    fn unknown(self) -> Owner {
        if self.policy.strict { Owner::Lost } else { Owner::Unknown }
    }
}

/// The files whose code is analysed.
fn source_files(db: &dyn Db) -> impl Iterator<Item = File> {
    let files = tenure_java::Workspace::get(db).files(db).iter().copied();
    files.filter(|file| file.role(db) != tenure_java::Role::Signatures)
}

/// Whether the file's annotations make `auto` select `gradual`.
#[salsa::tracked(returns(copy))]
pub fn is_used_in(db: &dyn Db, file: File) -> bool {
    let selects = |mark: &Mark| match (mark.form, mark.name.as_str()) {
        (Form::Angle, _) => list::owner_words(mark)
            .iter()
            .any(|word| word.text.split(['.', ' ']).any(|part| ["this", "world"].contains(&part))),
        (_, name) => ["OwnerParams", "Owned", "Where", "Reads", "Writes", "Transform", "Trigger"].contains(&name),
    };
    classes_in(db, file).iter().any(|class| class.marks(db).iter().any(|(_, mark)| selects(mark)))
        || bodies_in(db, file).iter().any(|body| body.flows(db).marks.iter().any(|(_, mark)| selects(mark)))
}
