//! The end of a walk: unbound variables get owners, and each claim is proved, left to a run, or reported.

use rustc_hash::FxHashSet;

use tenure_java::Place;
use tenure_java::flow::{FlowId, Marked, Op};

use super::{Check, Claim, Depth, Proof, Reason, Role, Site, Target, Test, Walker};
use crate::parametric::class::Kind;
use crate::parametric::finding::{
    Anchor, BOUNDARY_CHECK, Cure, Finding, OVERRIDE_MISMATCH, OWNER_MISMATCH, OWNER_NESTING, RUNTIME_CAST,
    UNCHECKED_CAST,
};
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner};
use crate::parametric::scope::Scope;

impl<'db> Walker<'db> {
    pub(super) fn finish(&mut self) {
        self.obey_summaries();
        if self.cx.policy.open {
            return;
        }
        self.warn_of_assumptions();
        self.choose_owners();
        self.obey_summaries();
        for (scope, claim) in std::mem::take(&mut self.claims) {
            self.scope = scope;
            match claim {
                Claim::Same { actual, expected, head, slot, depth, site } => {
                    self.judge_same(actual, expected, head, slot, depth, site)
                }
                Claim::Nests { fact, reason, at, event } => self.judge_nesting(fact, reason, at, event),
                Claim::Contains { inner, outer, each, site } => self.judge_containment(inner, outer, each, site),
            }
        }
        // One cause, one finding.
        let (mut errors, mut warnings) = (FxHashSet::default(), FxHashSet::default());
        self.findings.sort_by_key(|finding| !finding.is_error());
        self.findings.retain(|finding| match finding.is_error() {
            true => errors.insert(finding.at),
            false => !errors.contains(&finding.at) && warnings.insert((finding.at, finding.code)),
        });
    }

    fn warn_of_assumptions(&mut self) {
        for (variable, id) in self.variables.iter().zip(0..) {
            if let (Role::Assumed(cast), false) =
                (variable.role, matches!(self.resolve(Owner::Var(id)), Owner::Var(_) | Owner::Free))
            {
                let message =
                    "this cast assumes owners that its operand does not have in its type, and nothing checks them";
                let help = "only the first owner, and those that the operand's class passes on, survive an upcast";
                self.findings.push(Finding::new(UNCHECKED_CAST, self.at(cast), message).help(help));
            }
        }
    }

    /// The known owners that `variable` must be inside, or else outside, through other variables.
    fn bounds(&self, variable: Owner, demands: &[(Scope<'db>, Fact)], upwards: bool) -> Vec<Owner> {
        let (mut reached, mut next) = (vec![variable], 0);
        while let Some(&owner) = reached.get(next) {
            next += 1;
            for (_, fact) in demands.iter().filter(|_| matches!(owner, Owner::Var(_))) {
                let (near, far) = if upwards { (fact.inner, fact.outer) } else { (fact.outer, fact.inner) };
                if self.resolve(near) == owner && !reached.contains(&self.resolve(far)) {
                    reached.push(self.resolve(far));
                }
            }
        }
        reached.retain(|&owner| !matches!(owner, Owner::Var(_) | Owner::Unknown));
        reached
    }

    /// A new object is this one's if it can be, and anything else is as far out as it can be.
    fn choose_owners(&mut self) {
        let is_open = |owner| matches!(self.resolve(owner), Owner::Var(_));
        let demand = |(scope, claim): &(Scope<'db>, Claim)| match *claim {
            Claim::Nests { fact, .. } if fact.holds && (is_open(fact.inner) || is_open(fact.outer)) => {
                Some((*scope, fact))
            }
            Claim::Contains { inner, outer, .. } if is_open(inner) => {
                Some((*scope, Fact { inner, outer, holds: true }))
            }
            _ => None,
        };
        let demands: Vec<_> = self.claims.iter().filter_map(demand).collect();
        let is_allocation = |(variable, _): &(&super::Variable, u32)| variable.role == Role::Allocation;
        let allocations: Vec<Owner> =
            self.variables.iter().zip(0..).filter(is_allocation).map(|(_, id)| Owner::Var(id)).collect();
        let is_bounded = |(_, fact): &(Scope, Fact)| !matches!(self.resolve(fact.outer), Owner::Var(_) | Owner::World);
        if !allocations.is_empty() || demands.iter().any(is_bounded) {
            let demanded = demands.iter().flat_map(|(_, fact)| [fact.inner, fact.outer]);
            for (at, variable) in allocations.iter().copied().chain(demanded).enumerate() {
                let variable @ Owner::Var(_) = self.resolve(variable) else { continue };
                let mentions = |(_, fact): &&(Scope, Fact)| {
                    [fact.inner, fact.outer].iter().any(|&side| self.resolve(side) == variable)
                };
                let scope = demands.iter().find(mentions).map_or(self.scope, |(scope, _)| *scope);
                let (uppers, lowers, facts) =
                    (self.bounds(variable, &demands, true), self.bounds(variable, &demands, false), scope.facts());
                let this = scope.instances().next().map(Owner::This);
                let preferred = this.filter(|_| at < allocations.len());
                let candidates = || {
                    preferred.into_iter().chain([Owner::World]).chain(uppers.iter().chain(&lowers).copied()).chain(this)
                };
                let fits = |owner: Owner, least: Proof| {
                    let holds = |a, b| [Proof::Proved, least].contains(&self.is_inside(a, b, &facts));
                    uppers.iter().all(|&upper| holds(owner, upper)) && lowers.iter().all(|&lower| holds(lower, owner))
                };
                let chosen = [Proof::Proved, Proof::Possible]
                    .into_iter()
                    .find_map(|least| candidates().find(|&owner| fits(owner, least)));
                self.bind(variable, chosen.unwrap_or(Owner::World));
            }
        }
        self.variables.iter_mut().for_each(|variable| variable.value = variable.value.or(Some(Owner::World)));
    }

    fn judge_same(&mut self, actual: Owner, expected: Owner, head: Head, slot: usize, depth: Depth, site: Site) {
        let (actual, expected) = (self.resolve(actual), self.resolve(expected));
        let is_loose = |owner: Owner| owner.is_undefined();
        if depth != Depth::Top && (is_loose(actual) || is_loose(expected)) {
            self.loosened.push(if let Head::Class(class) = head { class } else { tenure_java::ClassId::object() });
        }
        // A library type that is left bare belongs to the world, or to the owner of its type argument.
        let is_bare = actual == Owner::World && matches!(expected, Owner::OfVariable(_));
        let is_override = matches!(site.target, Target::Override(..));
        let is_vague = expected == Owner::Unknown && !is_override || actual == Owner::Free || expected == Owner::Free;
        let is_its_own = depth == Depth::Top
            && site.value.is_some_and(|value| expected == self.cx.dependent(self.object(value, true), head, slot));
        if is_vague || is_bare || is_its_own || self.are_equal(actual, expected, &self.scope.facts()) {
            return;
        }
        let are_unnamed = matches!((actual, expected), (Owner::Value(_), Owner::Value(_))) && !self.cx.policy.strict;
        let (place, declaration) = self.target(site.target);
        let source = site.value.and_then(|value| self.source(value));
        let what = site.value.map_or("the argument".to_owned(), |value| format!("`{}`", self.expression(value)));
        let class =
            if let Head::Class(class) = head { format!("`{}`", class.simple_name()) } else { "array".to_owned() };
        let what = if depth == Depth::Top { what } else { format!("the {class} in the type of {what}") };
        let is_first = !matches!(head, Head::Class(class) if self.cx.first_slot(class) != Some(slot));
        let slot_name = self.slot_name(head, slot);
        let (has, needs) = (self.phrase(actual), self.phrase(expected));
        let wanted =
            if is_first { format!("one owned by {needs}") } else { format!("one whose `{slot_name}` is {needs}") };
        let finding = match site.target {
            Target::Override(_, overridden) => {
                let (own, other) = if matches!(overridden, Place::Result(_)) { (has, needs) } else { (needs, has) };
                let message = format!("the `{slot_name}` of this {class} is {own}, but in {place} it is {other}");
                Finding::new(OVERRIDE_MISMATCH, site.at, message)
                    .related(declaration, "overridden here")
                    .help("an override must repeat the owners of the method that it overrides")
                    .cure(Cure::FillOwners)
            }
            Target::Bound(_) if is_loose(actual) || is_loose(expected) => return,
            _ if is_loose(actual) && matches!(expected, Owner::OfVariable(_)) => {
                let message = format!("{place} needs {wanted}, and since that is not recorded, nothing checks {what}");
                Finding::new(UNCHECKED_CAST, site.at, message)
                    .help("write the owners of the place")
                    .cure(Cure::FillOwners)
            }
            _ if is_loose(actual) || is_loose(expected) || are_unnamed => {
                let local = if let Target::Local(local) = site.target { Some(local) } else { None };
                let test = Test::Cast { head, slot, expected };
                if matches!(depth, Depth::Top | Depth::Argument { is_element: true, .. }) {
                    self.checks.push(Check { at: site.at, value: site.value, local, each: depth != Depth::Top, test });
                }
                let message = match is_loose(actual) {
                    true => format!(
                        "the `{slot_name}` of {what} is not known, and {place} needs {wanted}, so that is checked at run time"
                    ),
                    false => format!(
                        "{place} needs {wanted}, which is not known to be {has}, so {what} is checked at run time"
                    ),
                };
                let (vague, at) = match (is_loose(actual), expected) {
                    (true, _) => source.unwrap_or((what, None)),
                    (false, Owner::Dependent(Owner::Value(receiver), ..)) => {
                        self.source(*receiver).unwrap_or(("the receiver".to_owned(), None))
                    }
                    (false, Owner::Dependent(object, ..)) => (format!("`{}`", self.name(*object)), None),
                    _ => ("the receiver".to_owned(), None),
                };
                let help = match () {
                    _ if are_unnamed => "keep the receiver in a `final` variable to remove the check".to_owned(),
                    _ if is_loose(expected) => format!("write the owners of {vague} to remove the check"),
                    _ => format!("write the owners of {vague}, with {needs} for `{slot_name}`, to remove the check"),
                };
                Finding::new(RUNTIME_CAST, site.at, message)
                    .related(at, "its owners are left out here")
                    .help(help)
                    .cure(Cure::FillOwners)
            }
            Target::StaticMethod(_) => {
                let message =
                    format!("{place} needs an object owned by {needs} where this call has one owned by {has}");
                let help = "a static method takes objects of any owner unless it stores or mixes them; this one does";
                Finding::new(OWNER_MISMATCH, site.at, message).related(declaration, "declared here").help(help)
            }
            Target::Outer(_) => {
                let message =
                    format!("{place} shares `{slot_name}` with its enclosing instance, where it is {has}, not {needs}");
                Finding::new(OWNER_MISMATCH, site.at, message).related(declaration, "declared here")
            }
            _ => {
                let found = if is_first {
                    format!("{what} is owned by {has}")
                } else {
                    format!("the `{slot_name}` of {what} is {has}")
                };
                let finding = Finding::new(OWNER_MISMATCH, site.at, format!("{found}, but {place} needs {wanted}"));
                let finding =
                    finding.related(source.and_then(|(_, at)| at), format!("its `{slot_name}` comes from here"));
                self.advise(
                    finding.related(declaration.filter(|&at| at != site.at), format!("needs {wanted}")),
                    actual,
                    expected,
                    site,
                )
            }
        };
        self.findings.push(finding);
    }

    fn advise(&self, finding: Finding, actual: Owner, expected: Owner, site: Site) -> Finding {
        let class = site.value.and_then(|value| self.type_of(value).class());
        let is_bare_new = |value: FlowId| {
            matches!(self.flows[value].op, Op::New(_) | Op::NewArray { .. })
                && self.flows.marks_on(Marked::Flow(value)).next().is_none()
        };
        match class
            .filter(|&class| self.cx.formals(class).kind == Kind::Manifest && class.outline(self.cx.db).is_source)
        {
            Some(class) if actual == Owner::World => {
                let help = format!(
                    "`{}` has no owner parameters, so all its objects belong to the world",
                    class.simple_name()
                );
                finding.help(help).cure(Cure::AddOwnerParams(class))
            }
            _ if let (Owner::OfVariable(variable), Owner::World) = (actual, expected) => finding.help(format!(
                "a `{variable}` may be an owned object; if none ever is, declare it as `{variable}/*<world>*/`"
            )),
            _ if site.value.is_some_and(is_bare_new) => finding
                .help("a library object belongs to the world unless its `new` names an owner")
                .cure(Cure::FillOwners),
            _ if expected == Owner::World => finding
                .help("what the world can reach is no longer encapsulated; pass a copy, or give the place this owner")
                .cure(Cure::FillOwners),
            _ => finding.help("an object keeps the owners that it was created with").cure(Cure::FillOwners),
        }
    }

    fn judge_nesting(&mut self, fact: Fact, reason: Reason, at: Anchor, event: Option<FlowId>) {
        let fact = Fact { inner: self.resolve(fact.inner), outer: self.resolve(fact.outer), ..fact };
        if fact.holds && fact.outer == Owner::World {
            return;
        }
        let (inner, outer, not) =
            (self.phrase(fact.inner), self.phrase(fact.outer), if fact.holds { "" } else { "not " });
        match (self.prove(fact, &self.scope.facts()), event) {
            (Proof::Possible, Some(event)) if fact.inner != Owner::Unknown && fact.outer != Owner::Unknown => {
                let message =
                    format!("{inner} must {not}be inside {outer}, which is not known, so that is checked at run time");
                let help = "write the owners of the variables that this depends on to remove the check";
                self.findings.push(Finding::new(RUNTIME_CAST, at, message).help(help).cure(Cure::FillOwners));
                self.checks.push(Check { at, value: Some(event), local: None, each: false, test: Test::Nests(fact) });
                return;
            }
            (Proof::Proved | Proof::Possible, _) => return,
            (Proof::Unproved, _) => {}
        }
        let subject = |head| {
            if let Head::Class(class) = head { format!("a `{}`", class.simple_name()) } else { "an array".to_owned() }
        };
        let declared = |class, place| Anchor::of_place(self.cx.db, class, place);
        let (rule, related) = match reason {
            Reason::FirstOwner(head) => {
                (format!("the first owner of {} must be inside its others", subject(head)), None)
            }
            Reason::TypeArgument(head) => {
                (format!("the owner of {} must be inside the owners of what it holds", subject(head)), None)
            }
            Reason::Pinned(class, variable, field) => {
                let rule = format!("`{}` keeps each `{variable}` in an object of the world", class.simple_name());
                (rule, declared(class, Place::Field(field)))
            }
            Reason::Where(class, place) => {
                let name =
                    place.method().map_or(class.simple_name(), |key| tenure_java::MethodId { class, key }.name());
                (format!("the `@Where` of `{name}` must hold"), declared(class, place))
            }
            Reason::Receiver(method) => {
                let rule =
                    format!("the owners that `{}()` is given must lie outside its receiver's owner", method.name());
                (rule, declared(method.class, Place::Method(method.key)))
            }
            Reason::Kept(method) => (
                format!("`{}()` keeps its argument, so the keeper must be inside the argument's owner", method.name()),
                declared(method.class, Place::Method(method.key)),
            ),
        };
        let is_param = |owner| matches!(owner, Owner::Param(..) | Owner::MethodParam(..) | Owner::Arg(..));
        let is_contradicted = self.prove(Fact { holds: !fact.holds, ..fact }, &self.scope.facts()) == Proof::Proved;
        let verdict = if is_contradicted {
            if fact.holds { "is not" } else { "is" }
        } else if fact.holds {
            "is not known to be"
        } else {
            "may be"
        };
        let mut finding = Finding::new(OWNER_NESTING, at, format!("{rule}, but {inner} {verdict} inside {outer}"))
            .related(related, "declared here");
        if is_param(fact.inner)
            && (is_param(fact.outer) || fact.outer == Owner::This(self.scope.class))
            && !is_contradicted
        {
            let item =
                format!("{} {}<= {}", self.name(fact.inner), if fact.holds { "" } else { "!" }, self.name(fact.outer));
            let of_method = |owner| {
                if let Owner::MethodParam(method, _) | Owner::Arg(method, _) = owner { Some(method) } else { None }
            };
            let method = of_method(fact.inner).or(of_method(fact.outer));
            let (class, place) =
                method.map_or((self.scope.class, Place::Class), |method| (method.class, Place::Method(method.key)));
            finding = finding.help(format!("add `@Where(\"{item}\")`")).cure(Cure::Clause {
                class,
                place,
                annotation: "Where",
                item,
            });
        } else if let (Reason::TypeArgument(Head::Class(class)), Owner::World) = (reason, fact.inner) {
            finding = match self.cx.formals(class).kind {
                Kind::Manifest => finding
                    .help(format!("`{}` has no owner parameters", class.simple_name()))
                    .cure(Cure::AddOwnerParams(class)),
                _ => finding
                    .help(format!("left bare it belongs to the world; give it the owner {outer}"))
                    .cure(Cure::FillOwners),
            };
        }
        self.findings.push(finding);
    }

    fn judge_containment(&mut self, inner: Owner, outer: Owner, each: bool, site: Site) {
        if self.is_inside(inner, outer, &self.scope.facts()) == Proof::Proved {
            return;
        }
        let (place, _) = self.target(site.target);
        let message = format!(
            "{place} keeps objects that may not belong in its container, so their owners are checked at run time"
        );
        let help = "write the owners of the container and of its type arguments to remove the check";
        self.findings.push(Finding::new(BOUNDARY_CHECK, site.at, message).help(help).cure(Cure::FillOwners));
        self.checks.push(Check {
            at: site.at,
            value: site.value,
            local: None,
            each,
            test: Test::Outside(self.resolve(inner)),
        });
    }
}
