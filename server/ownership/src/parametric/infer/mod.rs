//! Inference of the owner arguments that are left out, over the whole workspace.
//!
//! Each body and class is walked with holes for what its declarations leave out, which gives a [`sketch`] of
//! constraints. The solver starts from what the holes mean today, `?` in `gradual`, and improves on that.

mod plan;
mod sketch;
mod slots;
mod solve;

use tenure_java::{BodyId, ClassId, Db, Place};
use tenure_syntax::decl::Origin;

pub use self::plan::{ParameterPlan, add_owner_parameters, fill_owner_arguments};
pub use self::slots::{proposed, slots};
use super::Cx;
use super::owner::{Hole, Owner, Type};
use super::scope::Scope;
use crate::Discipline;

/// The solver's domains hold this many, and one is kept for `?`.
const MAX_CANDIDATES: usize = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Unknown {
    Hole(&'static Hole),
    Variable(BodyId, u32),
}

pub(crate) fn infer_owners(db: &dyn Db, discipline: Discipline) {
    solve::solve_owners(db, Cx::new(db, discipline).opened().policy, ());
}

impl<'db> Cx<'db> {
    fn scope_of_hole(self, hole: &Hole) -> Scope<'db> {
        Scope::of_place(self, hole.class, hole.method.map_or(Place::Class, Place::Method))
    }

    /// The owners that could be written in a hole, and the one that it means while it is left out.
    pub(super) fn candidates(self, hole: &Hole) -> Vec<Owner> {
        let bare = Some(hole.bare).filter(|bare| !matches!(bare, Owner::Unknown | Owner::Hole(_)));
        distinct(bare.into_iter().chain(self.scope_of_hole(hole).owners().into_iter().map(|(_, owner)| owner)))
    }

    /// The types that the declarations of a class write.
    fn declared_types(self, class: ClassId) -> Vec<(Place, &'db Type)> {
        let Some(decl) = class.source(self.db).map(|source| &source.decl) else { return Vec::new() };
        let fields = decl.fields.iter().filter(|field| field.origin != Origin::Generated);
        let mut found: Vec<_> = fields
            .map(|field| {
                (Place::Field(field.name), &self.field_type(tenure_java::FieldId { class, name: field.name }).ty)
            })
            .collect();
        for key in decl.methods.iter().filter(|method| method.origin == Origin::Written).map(|method| method.key) {
            let signature = self.signature(tenure_java::MethodId { class, key });
            found.extend(signature.params.iter().zip(0..).map(|(ty, at)| (Place::Param(key, at), ty)));
            found.push((Place::Result(key), &signature.result));
        }
        if decl.nesting != tenure_syntax::decl::Nesting::Anonymous {
            found.extend(self.supertypes(class).types.iter().zip(0..).map(|(ty, at)| (Place::Supertype(at), ty)));
        }
        found
    }
}

fn distinct(owners: impl IntoIterator<Item = Owner>) -> Vec<Owner> {
    let mut kept = Vec::new();
    for owner in owners {
        if !kept.contains(&owner) && kept.len() < MAX_CANDIDATES {
            kept.push(owner);
        }
    }
    kept
}

/// Visits each owner of a type with its head, its slot, and whether it is on the outermost type.
fn each_owner(ty: &Type, is_top: bool, visit: &mut impl FnMut(Owner, super::owner::Head, usize, bool)) {
    ty.owners.iter().enumerate().for_each(|(slot, &owner)| visit(owner, ty.head, slot, is_top));
    ty.args.iter().for_each(|arg| each_owner(arg, false, visit));
}

/// The owners in `scope`, best first, for a slot that nothing else decides: the parameter of the same name, then
/// those for what the class is given, then its own owner and the world.
fn ranked(scope: Scope, head: super::owner::Head, slot: usize) -> Vec<Owner> {
    let owners = scope.owners();
    let names = if let super::owner::Head::Class(class) = head { &scope.cx.formals(class).names[..] } else { &[] };
    let is_payload = names.len() <= 1 && head != super::owner::Head::Class(scope.class);
    let namesake = owners.iter().filter(|(name, _)| !is_payload && names.get(slot).is_some_and(|own| **own == **name));
    let of_method = owners.iter().filter(|(_, owner)| matches!(owner, Owner::MethodParam(..)));
    let params = owners.iter().rev().filter(|(_, owner)| matches!(owner, Owner::Param(..)));
    distinct(namesake.chain(params).chain(of_method).map(|&(_, owner)| owner).chain([Owner::World]))
}
