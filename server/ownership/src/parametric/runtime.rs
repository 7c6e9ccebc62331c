//! What instrumented code must record and check, as plain data.

use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, ClassId, Db, MethodId};

use super::Cx;
pub use super::class::Kind;
pub use super::finding::Anchor;
pub use super::owner::{Head, Owner};
pub use super::walk::{Check, Test};
use super::walk::{Purpose, Walker};
use crate::Discipline;

pub struct ClassOwners {
    pub kind: Kind,
    /// The owners that an instance is created with.
    pub formals: Vec<Owner>,

    pub first: Owner,
    /// The owners of each proper supertype that has any besides the first, in terms of `formals`.
    pub ancestors: Vec<(ClassId, Vec<Owner>)>,
}

#[derive(Default)]
pub struct BodyChecks {
    /// One or more for each `runtime-cast` and `boundary-check` warning.
    pub checks: Vec<Check>,
    /// The classes whose owners are known as a type argument in one place and `?` in another.
    pub loosened: Vec<ClassId>,
    /// Casts of what comes out of containers. They are needed if their class is loosened anywhere.
    pub rechecks: Vec<Check>,
    /// The owners of each new object, array and lambda, for the formals of its written type; for an array, of
    /// each of its dimensions.
    pub allocations: Vec<(FlowId, Vec<Owner>)>,
    /// The owners that calls give to methods and constructors that have owner parameters.
    pub owner_arguments: Vec<(FlowId, Vec<Owner>)>,
    /// Values that may not have been recorded when they were made, and whose owner is about to be forgotten.
    pub forgotten: Vec<(FlowId, Owner)>,
}

pub fn class_owners(db: &dyn Db, class: ClassId) -> ClassOwners {
    let cx = Cx::new(db, Discipline::Gradual);
    let (formals, first) = (cx.formals(class), cx.first_owner(class));
    let has_others = |ty: &&super::owner::Type| {
        ty.owners.len() > usize::from(ty.class().and_then(|class| cx.first_slot(class)).is_some())
    };
    let ancestors =
        cx.ancestors(class).iter().skip(1).filter(has_others).filter_map(|ty| Some((ty.class()?, ty.owners.to_vec())));
    ClassOwners { kind: formals.kind, formals: formals.owners.clone(), first, ancestors: ancestors.collect() }
}

/// What a class calls one of its formals.
pub fn slot_name(db: &dyn Db, class: ClassId, slot: usize) -> String {
    Walker::without_code(super::scope::Scope::of_class(Cx::new(db, Discipline::Gradual), class))
        .slot_name(Head::Class(class), slot)
}

pub fn owner_parameter_count(db: &dyn Db, method: MethodId) -> usize {
    if method.class.marks(db).is_empty() {
        0
    } else {
        Cx::new(db, Discipline::Gradual).signature(method).owner_params.len()
    }
}

pub fn body_checks(db: &dyn Db, body: BodyId) -> BodyChecks {
    let cx = Cx::new(db, Discipline::Gradual);
    let walker = Walker::of_body(cx, body, Purpose::Detail);
    let (flows, mut found) = (walker.flows, BodyChecks::default());
    for (id, flow) in flows.iter().skip(2) {
        let ty = walker.resolved(walker.type_of(id));
        let is_variable = |ty: tenure_java::Ty| matches!(ty.kind(), tenure_java::TyKind::Var(_));
        let comes_out = match &flow.op {
            Op::New(_) | Op::NewArray { .. } | Op::CloneArray { .. } | Op::Lambda { .. } => {
                let rows = std::iter::successors(Some(&ty), |array| {
                    array.args.first().filter(|row| array.head == Head::Array && row.head == Head::Array)
                });
                found.allocations.push((id, rows.flat_map(|each| each.owners.iter().copied()).collect()));
                false
            }
            Op::Read(access) => is_variable(access.field.ty),
            Op::Call(call) => is_variable(call.method.result),
            Op::ReadElement { .. } | Op::Next { .. } => true,
            Op::Local(local) => flows[*local].param.is_some_and(|at| {
                let frame = &flows[flows[*local].frame];
                let takes_variable = |method: &tenure_java::Method| {
                    method.params.get(usize::from(at)).is_some_and(|&ty| is_variable(ty))
                };
                match (frame.lambda.map(|lambda| &flows[lambda].op), &frame.method) {
                    (Some(Op::Lambda { implements, .. }), _) => implements.as_deref().is_some_and(takes_variable),
                    (_, Some(method)) => tenure_java::overrides(db, frame.class)
                        .iter()
                        .any(|pair| pair.method.id == method.id && takes_variable(&pair.overridden)),
                    _ => false,
                }
            }),
            _ => false,
        };
        if comes_out && matches!(ty.head, Head::Class(_) | Head::Array) {
            let known = ty.owners.iter().enumerate().filter(|(_, owner)| {
                owner.is_computable() && !owner.is_undefined() && !matches!(owner.root(), Owner::Value(_))
            });
            let cast = |(slot, &expected)| Check {
                at: walker.at(id),
                value: Some(id),
                local: None,
                each: false,
                test: Test::Cast { head: ty.head, slot, expected },
            };
            found.rechecks.extend(known.map(cast));
        }
    }
    for used in &walker.uses {
        let given = used.substitution.owners.iter().filter(|(formal, _)| matches!(formal, Owner::MethodParam(..)));
        let owners: Vec<_> = given.map(|&(_, actual)| walker.resolve(actual)).collect();
        found.owner_arguments.extend((!owners.is_empty()).then_some((used.flow, owners)));
    }
    for &(value, owner) in &walker.forgotten {
        let (owner, ty) = (walker.resolve(owner), walker.type_of(value));
        let kind = ty.class().map(|class| (cx.formals(class).kind, class.outline(db).is_source));
        let is_own_value = kind == Some((Kind::Value, true));
        let is_library = ty.head == Head::Array || matches!(kind, Some((Kind::Library, _)));
        let is_made = matches!(flows[value].op, Op::New(_) | Op::NewArray { .. } | Op::Lambda { .. });
        if is_own_value
            || is_library
                && !is_made
                && owner != Owner::World
                && owner.is_computable()
                && !owner.is_undefined()
                && !matches!(owner.root(), Owner::Value(_))
        {
            found.forgotten.push((value, owner));
        }
    }
    BodyChecks { checks: walker.checks, loosened: walker.loosened, ..found }
}
