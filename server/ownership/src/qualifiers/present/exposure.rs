//! `exposed-rep`: owned state that crosses a public signature on which nothing is written.

use tenure_java::flow::Op;
use tenure_java::{MethodId, Place};
use tenure_solver::{ConstraintId, Set, Step, Var};

use super::trace::{Located, Tracer};
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slots::SlotKey;
use crate::qualifiers::system::Source;
use crate::qualifiers::unit::{Test, Why};
use crate::wording::{is_exposed, noun};
use crate::{Diagnostic, Discipline, Proposal, Remedy, Target, model};

impl<'db> Tracer<'db> {
    /// The slot of `var`, if it is part of a member that outsiders use and that has no annotation there.
    fn open_slot(&self, var: Var) -> Option<&'static SlotKey> {
        let (db, variable) = (self.db, self.system.variable(var));
        let key = variable.slot.filter(|_| !variable.is_written())?.0;
        let is_open = match key.place {
            Place::Field(name) => key.class.members(db).field(name).is_some_and(|field| field.modifiers.is_exported()),
            place => {
                MethodId { class: key.class, key: place.method()? }.get(db).is_some_and(|method| is_exposed(db, method))
            }
        };

        (is_open && key.role != Role::Bound).then_some(key)
    }

    /// The route from `var` to an annotation that makes it owned, if every step of it runs the same way as the objects
    /// do (`upstream`) or against it.
    fn owned_through(&mut self, var: Var, upstream: bool, only: Option<Var>) -> Option<Vec<Step>> {
        let (solver, owned) = (&self.system.solver, self.rules.landmarks().owned);
        let unowned = self.rules.inferable(Role::New, false) - owned;
        if solver.candidates(var).meets(unowned) || !solver.candidates(var).meets(owned) {
            return None;
        }
        let route = solver.written_against(
            var,
            if self.discipline == Discipline::Universe {
                unowned
            } else {
                Set::of(self.rules.default(Role::Param, false)?)
            },
        );
        let runs_right = |step: &Step| {
            let Some(id) = step.constraint else { return false };
            let Source::Unit(loaded, index) = self.system.source(id) else { return true };
            match loaded.unit.constraints[index].test {
                Test::Rule(Rule::Subtype | Rule::Pass | Rule::PassStatic) => {
                    (solver.constraint(id).vars[2] == step.var) == upstream
                }
                _ => true,
            }
        };
        let origin = route.last().filter(|_| route.iter().all(runs_right))?.var;
        let is_meant = only.is_none_or(|only| only == origin);
        self.origin(origin).filter(|origin| origin.is_owned && is_meant).map(|_| route)
    }

    fn exposure(
        &mut self,
        located: &Located<'db>,
        route: &[Step],
        key: &SlotKey,
        is_outward: bool,
    ) -> Option<Diagnostic> {
        let (db, (body, flows, flow)) = (self.db, located.flow?);
        let owner = self.origin(route.last()?.var)?.class.simple_name();
        let value = match (&flows[flow].op, located.site) {
            (Op::Return(value) | Op::Write(_, value) | Op::WriteElement { value, .. }, _) => *value,
            (Op::Call(call), crate::qualifiers::generate::Site::Argument(_, index)) => call.args[usize::from(index)],
            _ => return None,
        };
        let (ty, is_whole) = (flows[value].ty, key.position == tenure_syntax::Position::TOP);
        let what = if is_whole { noun(db, ty) } else { "objects".to_owned() };
        let decl = &key.class.source(db)?.decl;
        let name = key.place.method().map_or(key.place, Place::Method).name(decl)?.0;
        let member = if name == decl.name {
            format!("new {name}()")
        } else if key.place.method().is_some() {
            format!("{name}()")
        } else {
            name.to_string()
        };
        let (message, label, help) = if is_outward {
            (
                format!("`{member}` hands out {what} that `{owner}` owns"),
                "callers outside the workspace can change it",
                "return a copy or a read-only view",
            )
        } else {
            (
                format!("`{member}` takes in {what} that `{owner}` is to own"),
                "the caller can still change it",
                "store a copy",
            )
        };
        let mut diagnostic = Diagnostic::warning("exposed-rep", located.at, message).labelled(label).with_help(help);
        diagnostic.route = self.notes(route.iter().rev().filter_map(|step| step.constraint));
        diagnostic.route.retain(|note| note.at != located.at);
        let value = body.span(db, flows[value].span);
        if is_whole && model::is_data(db, ty) && value != located.at {
            diagnostic.remedies.push(if is_outward {
                Remedy::ReturnCopy { value, ty }
            } else {
                Remedy::CopyIn { value, ty }
            });
        }
        let anchor = key
            .place
            .written(decl)
            .and_then(|written| written.at(key.position))
            .and_then(|written| key.class.span(db, written.anchor));
        if let (Some(anchor), true) =
            (anchor, is_outward && is_whole && self.discipline == Discipline::Universe && value != located.at)
        {
            let proposals =
                vec![Proposal { target: Target::Type(anchor), annotation: "Any", argument: None, replaces: None }];
            diagnostic.remedies.push(Remedy::Annotate {
                title: format!("Declare that `{member}` gives a read-only reference"),
                proposals,
            });
        }
        Some(diagnostic)
    }

    fn outward(&mut self, id: ConstraintId, value: Var, target: Var, only: Option<Var>) -> Option<Diagnostic> {
        if !self.is_wanted(id) {
            return None;
        }
        let key = self.open_slot(target).filter(|key| matches!(key.place, Place::Result(_) | Place::Field(_)))?;
        let (route, located) = (self.owned_through(value, true, only)?, self.locate(id)?);
        self.exposure(&located, &route, key, true)
    }

    fn inward(&mut self, param: Var, only: Option<Var>) -> Option<Diagnostic> {
        let key = self.open_slot(param).filter(|key| matches!(key.place, Place::Param(..)))?;
        let route = self.owned_through(param, false, only)?;
        if !route.iter().filter_map(|step| step.constraint).any(|id| self.is_wanted(id)) {
            return None;
        }
        let steps: Vec<_> = route.iter().filter_map(|step| self.locate(step.constraint?)).collect();
        let keeps = |step: &&Located<'_>| {
            let is_library_call = step.flow.is_some_and(|(_, flows, flow)| matches!(&flows[flow].op, Op::Call(call) if !call.method.id.class.outline(self.db).is_source));
            step.constraint.why == Why::Store || step.constraint.why == Why::Pass && is_library_call
        };
        let store = *steps.iter().rfind(keeps)?;
        self.exposure(&store, &route, key, false)
    }
}

/// With `only`, what the annotation on that variable owns.
pub(super) fn exposed(tracer: &mut Tracer<'_>, only: Option<Var>) -> Vec<Diagnostic> {
    let (system, owned) = (tracer.system, tracer.rules.landmarks().owned);
    let unowned = tracer.rules.inferable(Role::New, false) - owned;
    let is_owned = |var| system.solver.candidates(var).meets(owned) && !system.solver.candidates(var).meets(unowned);
    let mut found = Vec::new();
    for (id, _, constraint) in system.constraints().filter(|&(id, _, constraint)| {
        matches!(constraint.why, Why::Return | Why::Store) && !system.solver.is_set_aside(id)
    }) {
        let [a, b, target] = system.solver.constraint(id).vars;
        let value = if constraint.test == Test::Rule(Rule::Argument) { b } else { a };
        if matches!(constraint.test, Test::Rule(Rule::Subtype | Rule::Argument)) && is_owned(value) {
            found.extend(tracer.outward(id, value, target, only));
        }
    }
    found.extend(
        system
            .all_vars()
            .filter(|&var| system.variable(var).is_exported && is_owned(var))
            .filter_map(|param| tracer.inward(param, only)),
    );
    found
}
