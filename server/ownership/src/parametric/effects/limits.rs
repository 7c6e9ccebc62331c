//! What a piece of code may do: by its own clauses, by those that it inherits, or as part of an upgrade.

use std::sync::Arc;

use tenure_java::flow::{FrameId, LocalId, Op};
use tenure_java::{BodyId, Db, Method, MethodId, Place, overrides};

use super::{Effects, has_clause};
use crate::parametric::finding::{Finding, Table};
use crate::parametric::list::words;
use crate::parametric::owner::{Owner, Substitution};
use crate::parametric::scope::Scope;
use crate::parametric::walk::Walker;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Own,
    Inherited,
    /// S1 of the upgrades paper.
    Transform {
        keeps_versions: bool,
    },
    Trigger,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Limit {
    pub frame: FrameId,
    /// The method that sets it.
    pub method: MethodId,
    pub rule: Rule,
    pub allowed: Effects,
}

/// The `@Reads` and `@Writes` of a method.
pub struct Clause {
    pub effects: Effects,
    pub findings: Vec<Finding>,
}

/// The final local variable of that name in the method's body.
pub fn clause_local(db: &dyn Db, method: MethodId, name: &str) -> Option<Owner> {
    let flows = BodyId::containing(db, method.class, tenure_syntax::decl::Member::Method(method.key))?.flows(db);
    let is_own = |frame: FrameId| flows[frame].method.as_ref().is_some_and(|own| own.id == method);
    let at = flows
        .locals
        .iter()
        .position(|local| &*local.name == name && local.is_final && local.param.is_none() && is_own(local.frame))?;
    Some(Owner::Local(LocalId(at as u32)))
}

impl Clause {
    pub fn of(scope: Scope) -> Option<Clause> {
        let (db, method) = (scope.cx.db, scope.method.filter(|&method| has_clause(scope.cx.db, method))?);
        let mut clause = Clause { effects: Effects::default(), findings: Vec::new() };
        for mark in method
            .class
            .marks_at(db, Place::Method(method.key))
            .filter(|mark| matches!(&*mark.name, "Reads" | "Writes"))
        {
            for (arg, word) in mark.args.iter().flat_map(|arg| words(arg).into_iter().map(move |word| (arg, word))) {
                let named = Scope { flows: None, ..scope }
                    .resolve(arg, word, true)
                    .or_else(|wrong| clause_local(db, method, word.text).ok_or(wrong));
                // A misspelt clause is one error, not one more for each use that it was meant to allow.
                let owner = named.unwrap_or_else(|wrong| {
                    clause.findings.push(wrong.finding(Table::Class(method.class), arg));
                    Owner::World
                });
                clause.effects.add(owner, &*mark.name == "Writes");
            }
        }
        // An inner object is made by the code of its enclosing instance, and may start from that instance's state.
        for outer in
            crate::parametric::class::outer_instances(db, method.class).filter(|_| method.is_constructor()).take(1)
        {
            clause.effects.add(Owner::This(outer), false);
        }
        Some(clause)
    }
}

/// `method` if it has a clause, or else the nearest methods with one that it overrides.
pub fn nearest_clauses<'db>(db: &'db dyn Db, method: &'db Arc<Method>) -> Vec<&'db Arc<Method>> {
    let (mut reached, mut next) = (vec![method], 0);
    while let Some(&each) = reached.get(next) {
        next += 1;
        if !has_clause(db, each.id) && each.id.class.outline(db).is_source {
            for pair in overrides(db, each.id.class).iter().filter(|pair| pair.method.id == each.id) {
                if reached.iter().all(|known| known.id != pair.overridden.id) {
                    reached.push(&pair.overridden);
                }
            }
        }
    }
    reached.retain(|each| has_clause(db, each.id));
    reached
}

/// The method that a frame is, or as a lambda implements.
fn method_of(flows: &tenure_java::flow::Flows, frame: FrameId) -> Option<&Arc<Method>> {
    match flows[frame].lambda.map(|lambda| &flows[lambda].op) {
        Some(Op::Lambda { implements, .. }) => implements.as_ref(),
        _ => flows[frame].method.as_ref(),
    }
}

pub fn has_limits(db: &dyn Db, body: BodyId) -> bool {
    let flows = body.flows(db);
    (0..flows.frames.len() as u32).filter_map(|frame| method_of(flows, FrameId(frame))).any(|method| {
        let mut marks = method.id.class.marks_at(db, Place::Method(method.id.key));
        marks.any(|mark| matches!(&*mark.name, "Transform" | "Trigger")) || !nearest_clauses(db, method).is_empty()
    })
}

pub fn limits(walker: &Walker, frame: FrameId, findings: &mut Vec<Finding>) -> Vec<Limit> {
    let (cx, flows) = (walker.cx, walker.flows);
    let Some(method) = method_of(flows, frame) else { return Vec::new() };
    let (class, mut found) = (method.id.class, Vec::new());
    for stating in nearest_clauses(cx.db, method) {
        let Some(clause) = Clause::of(Scope::of_place(cx, stating.id.class, Place::Method(stating.id.key))) else {
            continue;
        };
        let is_own = stating.id == method.id && flows[frame].lambda.is_none();
        let substitution = match flows[frame].lambda {
            _ if is_own => Substitution::default(),
            Some(lambda) => {
                let mut substitution = walker.receiver(lambda, stating.id.class);
                substitution.owners.extend(
                    flows[frame]
                        .params
                        .iter()
                        .zip(0..)
                        .map(|(&param, at)| (Owner::Arg(stating.id, at), Owner::Local(param))),
                );
                substitution
            }
            None => walker.inherited(class, stating, method),
        };
        let mut allowed = Effects::default();
        for (owner, writes) in clause.effects.iter().filter(|(owner, _)| is_own || !matches!(owner, Owner::Local(_))) {
            allowed.add(walker.resolve(substitution.owner(owner)), writes);
        }
        findings.extend(clause.findings.into_iter().filter(|_| is_own));
        found.push(Limit {
            frame,
            method: stating.id,
            rule: if is_own { Rule::Own } else { Rule::Inherited },
            allowed,
        });
    }
    let this = vec![Owner::This(class)];
    for mark in class
        .marks_at(cx.db, Place::Method(method.id.key))
        .filter(|_| flows[frame].lambda.is_none() && !method.is_static())
    {
        let keeps_versions = mark.arg("versions").is_some_and(|arg| &*arg.value == "true");
        let (rule, allowed) = match &*mark.name {
            "Transform" => (
                Rule::Transform { keeps_versions },
                Effects { reads: [Owner::World].repeat(keeps_versions.into()), writes: this.clone() },
            ),
            "Trigger" => (Rule::Trigger, Effects { reads: this.clone(), writes: Vec::new() }),
            _ => continue,
        };
        found.insert(0, Limit { frame, method: method.id, rule, allowed });
    }
    found
}
