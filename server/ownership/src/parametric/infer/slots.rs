//! The solution, place by place.

use tenure_java::flow::{Marked, Op};
use tenure_java::{BodyId, ClassId, Database, File, FileSpan, MethodId, Place, bodies_in, classes_in};
use tenure_syntax::decl::Origin;
use tenure_syntax::{Position, SpanId, TypeKind, TypeRef};

use super::Unknown;
use super::sketch::spots;
use super::solve::{Solution, solve_owners};
use crate::parametric::Cx;
use crate::parametric::class::Kind;
use crate::parametric::diagnostics::declaration_target;
use crate::parametric::effects::{self, Inference};
use crate::parametric::elaborate::Written;
use crate::parametric::owner::{Head, Owner, Type};
use crate::parametric::scope::Scope;
use crate::parametric::signature::written_at;
use crate::parametric::walk::{Purpose, Walker};
use crate::{Discipline, Proposal, Slot, SlotKind, Target};

pub struct Solved {
    pub slot: Slot,
    /// The groups of the unknowns that decide it.
    pub groups: Vec<u32>,
    pub class: Option<ClassId>,
}

/// One written type.
struct Listing<'a, 'db> {
    solution: &'a Solution,
    walker: &'a Walker<'db>,
    body: Option<BodyId>,
    scope: Scope<'db>,
    marks: Written<'a>,
    written: Option<&'a TypeRef>,
    kind: SlotKind,
    name: String,
    at: SpanId,
    /// Whether the checker finds by itself the owners that are left out of the outermost type, and of the others.
    is_inferred: (bool, bool),
}

impl Listing<'_, '_> {
    fn unknown(&self, owner: Owner) -> Option<Unknown> {
        match self.walker.resolve(owner) {
            Owner::Hole(hole) => Some(Unknown::Hole(hole)),
            Owner::Var(id) => Some(Unknown::Variable(self.body?, id)),
            _ => None,
        }
    }

    fn solved(&self, owner: Owner) -> Owner {
        let chosen = |unknown| self.solution.owners.get(&unknown).copied().unwrap_or(Owner::World);
        match self.walker.resolve(self.unknown(owner).map_or(owner, chosen)) {
            Owner::Implicit(_) | Owner::Hole(_) | Owner::Var(_) => Owner::World,
            Owner::Dependent(..) | Owner::Unstated => Owner::Unknown,
            owner => owner,
        }
    }

    fn locate(&self, span: SpanId) -> Option<FileSpan> {
        self.marks.table.at(span).locate(self.scope.cx.db)
    }

    fn list(&self, ty: &Type, position: Position, found: &mut Vec<Solved>) {
        let cx = self.scope.cx;
        if let Head::Wildcard(_) = ty.head {
            return ty.args.iter().for_each(|bound| self.list(bound, position, found));
        }
        let own_args = ty.class().map_or(1, |class| class.outline(cx.db).own_params);
        for (index, arg) in ty.args.iter().enumerate().take(own_args) {
            position.child(index).into_iter().for_each(|position| self.list(arg, position, found));
        }
        let count = ty.class().map_or(usize::from(ty.head == Head::Array), |class| cx.formals(class).names.len());
        let (is_top, has_params) =
            (position == Position::TOP, ty.class().is_some_and(|class| cx.formals(class).kind == Kind::Parameterised));
        let anchor =
            self.written.and_then(|written| written.at(position)).filter(|written| written.kind != TypeKind::Inferred);
        let anchor = anchor.and_then(|written| self.locate(written.anchor));
        let Some(at) = (if is_top { self.locate(self.at) } else { anchor }).filter(|_| count > 0) else { return };
        let owners: Vec<Owner> = ty.owners[..count].iter().map(|&owner| self.solved(owner)).collect();
        let is_written = self.marks.list_at(position).is_some();
        let of_contents = ty.args.iter().map(|arg| self.solved(cx.owner_of(arg))).find(|&owner| match ty.head {
            Head::Array => owner != Owner::Free && (owner != Owner::Unknown || self.kind != SlotKind::New),
            _ => matches!(owner, Owner::OfVariable(_)),
        });
        let is_bare = |(&owner, &declared): (&Owner, &Owner)| match declared {
            _ if !has_params => {
                owner == of_contents.unwrap_or(Owner::World) || owner == Owner::Unknown && self.kind == SlotKind::New
            }
            Owner::Hole(hole) => owner == self.walker.resolve(hole.bare),
            Owner::Var(_) => owner == Owner::Unknown,
            _ => true,
        };
        let is_bare = owners.iter().zip(&ty.owners).all(is_bare);
        let is_inferred =
            if is_top { self.is_inferred.0 } else { self.is_inferred.1 } || !has_params && self.kind == SlotKind::Local;
        let spelled: Option<Vec<String>> = owners.iter().map(|&owner| self.scope.spelling(owner)).collect();
        let is_vague = owners.iter().all(|&owner| owner == Owner::Unknown) && (has_params || is_bare);
        let is_fixed = ty.owners[..count].iter().all(|owner| !matches!(owner, Owner::Hole(_) | Owner::Var(_)));
        let argument = spelled.filter(|_| !is_written && !is_vague && !is_fixed).map(|names| names.join(", "));
        let proposal = anchor.zip(argument).map(|(anchor, argument)| Proposal {
            target: Target::Type(anchor),
            annotation: "Owned",
            argument: Some(argument),
            replaces: None,
        });
        // The declarators of one statement share their type.
        let is_new = |proposal: &Proposal| {
            found
                .iter()
                .rev()
                .take(16)
                .all(|earlier| !earlier.slot.proposals.iter().any(|other| other.target == proposal.target))
        };
        let proposals: Vec<_> = proposal.into_iter().filter(is_new).collect();
        let names: Vec<_> = owners
            .iter()
            .map(|&owner| {
                if matches!(owner, Owner::OfVariable(_)) {
                    "world".to_owned()
                } else {
                    self.walker.name_in(owner, self.scope.class)
                }
            })
            .collect();
        let slot = Slot {
            kind: if is_top { self.kind } else { SlotKind::Nested },
            name: self.name.clone(),
            at,
            qualifier: names.join(", "),
            is_written,
            differs_from_default: !proposals.is_empty() && !is_bare && !is_inferred,
            is_notable: !proposals.is_empty() && (has_params || !is_bare),
            proposals,
        };
        let groups =
            ty.owners.iter().filter_map(|&owner| self.solution.groups.get(&self.unknown(owner)?).copied()).collect();
        found.push(Solved { slot, groups, class: ty.class() });
    }
}

/// `cx` is open.
pub fn solved(cx: Cx, file: File) -> Vec<Solved> {
    let (db, solution, mut found) = (cx.db, solve_owners(cx.db, cx.policy, ()), Vec::new());
    for (class, decl) in classes_in(db, file).iter().filter_map(|&class| Some((class, &class.source(db)?.decl))) {
        let walker = &Walker::without_code(Scope::of_class(cx, class));
        for (place, ty) in cx.declared_types(class) {
            let Some((name, at)) = place.name(decl) else { continue };
            let kind = match place {
                Place::Field(_) => SlotKind::Field,
                Place::Param(..) => SlotKind::Parameter,
                Place::Result(_) => SlotKind::Return,
                _ => SlotKind::Nested,
            };
            let (scope, marks, written) =
                (Scope::of_place(cx, class, place), written_at(db, class, place), place.written(decl));
            let listing = Listing {
                solution,
                walker,
                body: None,
                scope,
                marks,
                written,
                kind,
                name: name.to_string(),
                at,
                is_inferred: (false, false),
            };
            if written.is_some() {
                listing.list(ty, Position::TOP, &mut found);
            }
        }
    }
    for (body, syntax) in bodies_in(db, file).iter().filter_map(|&body| Some((body, body.syntax(db)?))) {
        let walker = &Walker::of_body(cx, body, Purpose::Check);
        for (marked, frame, ty) in spots(walker) {
            let (flows, strict) = (walker.flows, cx.policy.strict);
            let (kind, name, at, is_inferred) = match marked {
                Marked::Local(local) => {
                    let is_inferred = strict || walker.follows_initializer(local) || flows[local].param.is_some();
                    (SlotKind::Local, flows[local].name.to_string(), flows[local].span, (is_inferred, is_inferred))
                }
                Marked::Flow(flow) | Marked::TypeArgument(flow, _) => {
                    let keyword = if let Op::New(new) = &flows[flow].op { new.keyword } else { None };
                    (
                        SlotKind::New,
                        flows[flow].ty.erased(db).to_string(),
                        keyword.unwrap_or(flows[flow].span),
                        (strict, strict),
                    )
                }
            };
            let (scope, marks, written) =
                (walker.scope_of(frame), walker.written(marked), flows.written_type(syntax, marked));
            Listing { solution, walker, body: Some(body), scope, marks, written, kind, name, at, is_inferred }.list(
                ty,
                Position::TOP,
                &mut found,
            );
        }
    }
    found.sort_by_key(|each| each.slot.at.span);
    found
}

/// What inference says of the place whose name is at `at`, unless it is written.
pub fn proposed(cx: Cx, at: FileSpan) -> Option<String> {
    let is_there = |slot: &Slot| slot.at == at && slot.is_notable && slot.kind != SlotKind::Nested;
    solved(cx.opened(), at.file).into_iter().map(|each| each.slot).find(is_there).map(|slot| slot.qualifier)
}

/// The effects of the methods that state none, in classes that have owners to speak of.
fn effect_slots(cx: Cx, file: File) -> Vec<Slot> {
    let (db, mut inference, mut found) = (cx.db, Inference::new(cx), Vec::new());
    for &class in classes_in(db, file).iter().filter(|&&class| cx.has_owners(Scope::of_class(cx, class))) {
        let methods = class.source(db).into_iter().flat_map(|source| &source.decl.methods);
        for key in methods
            .filter(|method| method.origin == Origin::Written && method.result.is_some())
            .map(|method| method.key)
        {
            let (id, place) = (MethodId { class, key }, Place::Method(key));
            let Some((at, target)) = class.name_span(db, place).zip(declaration_target(db, class, place)) else {
                continue;
            };
            let is_written = effects::has_clause(db, id);
            let clauses = inference.of(id, false).clauses(&Walker::without_code(Scope::of_place(cx, class, place)));
            let qualifier: Vec<_> =
                clauses.iter().map(|(annotation, owners)| format!("{annotation}(\"{owners}\")")).collect();
            let is_anything = clauses.iter().any(|(annotation, owners)| *annotation == "Writes" && owners == "world");
            let propose = |(annotation, owners)| Proposal {
                target: target.clone(),
                annotation,
                argument: Some(owners),
                replaces: None,
            };
            let proposals: Vec<_> = clauses.into_iter().filter(|_| !is_written).map(propose).collect();
            let is_notable = !proposals.is_empty() && !is_anything && (cx.policy.strict || effects::are_used(db));
            let name = key.name.to_string();
            found.push(Slot {
                kind: SlotKind::Declaration,
                name,
                at,
                qualifier: qualifier.join(" "),
                is_written,
                proposals,
                differs_from_default: false,
                is_notable,
            });
        }
    }
    found
}

/// The owners of each place in a file, written or inferred, and the effects of its methods.
pub fn slots(db: &Database, discipline: Discipline, file: File) -> Vec<Slot> {
    let cx = Cx::new(db, discipline);
    let mut found: Vec<Slot> = solved(cx.opened(), file).into_iter().map(|each| each.slot).collect();
    found.extend(effect_slots(cx, file));
    found.sort_by_key(|slot| slot.at.span);
    found
}
