//! Calls of methods and constructors.

use tenure_java::flow::{Call, FlowId, Marked};
use tenure_java::{MethodId, Place};
use tenure_syntax::Form;

use super::{Claim, Reason, Role, Site, Target, Walker};
use crate::parametric::elaborate::GapKind;
use crate::parametric::finding::{Finding, OWNER_LIST};
use crate::parametric::list::reads_like_type_arguments;
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Substitution, Type};
use crate::parametric::signature::Signature;

impl Walker<'_> {
    /// C-CALL. A constructor's receiver is the `new`, whose type is `created`.
    pub(super) fn call(&mut self, flow: FlowId, call: &Call, created: Option<&Type>) -> Type {
        let (id, signature) = (call.method.id, self.cx.signature(call.method.id));
        let receiver = call.receiver.or(created.map(|_| flow));
        let mut substitution = receiver.map(|receiver| self.receiver(receiver, id.class)).unwrap_or_default();
        let holder = receiver.map(|receiver| match self.owner_of_flow(receiver) {
            Owner::Unknown | Owner::Value(_) => self.cx.dependent(self.object(receiver, true), Head::Array, 0),
            owner => owner,
        });
        self.type_arguments(flow, call, &mut substitution);
        self.owner_arguments(flow, id, signature, created.is_none(), &mut substitution);
        if !signature.is_modelled && !id.class.marks(self.cx.db).is_empty() || self.purpose == super::Purpose::Detail {
            let fixed = call.args.iter().take(call.method.params.len() - usize::from(call.spreads));
            let named = |&arg: &FlowId| if arg.0 <= FlowId::NULL.0 { Owner::Free } else { self.object(arg, false) };
            substitution.owners.extend(fixed.zip(0..).map(|(arg, at)| (Owner::Arg(id, at), named(arg))));
        }
        if signature.is_modelled {
            self.choose_for_library(call, signature, holder, &mut substitution);
        } else if call.method.is_static() {
            self.choose_for_static_call(flow, call, signature, &mut substitution);
        }
        let mut places = signature
            .params
            .iter()
            .zip(0..)
            .map(|(ty, at)| (Place::Param(id.key, at), ty))
            .chain([(Place::Result(id.key), &signature.result)]);
        if places.any(|(place, ty)| self.refuses(flow, id.class, place, ty, &substitution)) {
            return Type::default();
        }
        for (index, &arg) in call.args.iter().enumerate() {
            let Some((at, is_element)) = call.param_for(index).filter(|_| arg.0 > FlowId::NULL.0) else { continue };
            let Some(mut declared) = signature.params.get(at) else { continue };
            if is_element && declared.head == Head::Array {
                declared = &declared.args[0];
            }
            let adapted = self.adapt(declared, &substitution);
            let mut expected = self.writable(adapted);
            if signature.borrowed.contains(&at) {
                expected.owners.fill(Owner::Free);
            }
            let site = Site { at: self.at(arg), value: Some(arg), target: Target::Param(id, at) };
            self.convert(site, &expected);
            if let (Some(holder), Head::Variable(_), false) = (holder, declared.head, signature.is_modelled) {
                self.keep_inside(holder, &expected, false, site);
            }
        }
        let result = self.adapt(&signature.result, &substitution);
        if signature.is_modelled {
            self.keep_for_library(flow, call, holder, &result, &substitution);
        } else {
            self.constraints(flow, call, holder, &substitution);
        }
        self.note_use(flow, substitution);
        self.readable(result, self.flows[flow].ty, holder.unwrap_or(Owner::World))
    }

    fn type_arguments(&mut self, flow: FlowId, call: &Call, substitution: &mut Substitution) {
        for (&variable, at) in call.method.type_params.iter().zip(0..) {
            let on = Marked::TypeArgument(flow, at);
            let is_written = self.flows.marks_on(on).next().is_some();
            let actual = call.type_args.get(usize::from(at)).map_or(Type::default(), |&ty| {
                self.elaborate(ty, Some(on), |gap| match gap.kind {
                    GapKind::Bare(owner) if is_written && owner != Owner::Unknown => Ok(owner),
                    _ => Err(Role::TypeArgument),
                })
            });
            if is_written {
                self.well_formed(&actual, self.at(flow), None);
            }
            self.cx.bind_variable(substitution, variable, actual);
        }
    }

    /// The owner list of a `new` is its type's, so a constructor's own owners are always inferred.
    fn owner_arguments(
        &mut self,
        flow: FlowId,
        id: MethodId,
        signature: &Signature,
        is_call: bool,
        substitution: &mut Substitution,
    ) {
        let mark = self.flows.marks_on(Marked::Flow(flow)).find(|mark| is_call && mark.form == Form::Angle);
        let names: Vec<&str> = signature.owner_params.iter().map(|name| name.as_str()).collect();
        let subject = || format!("`{}()`", id.name());
        let owners = match mark {
            Some(mark) if names.is_empty() => {
                let arg = mark
                    .arg("value")
                    .filter(|arg| !reads_like_type_arguments(arg) && id.class.outline(self.cx.db).is_source);
                let finding = |_| {
                    Finding::new(OWNER_LIST, self.table.at(mark.span), format!("{} has no owner parameters", subject()))
                };
                self.findings.extend(arg.map(finding));
                return;
            }
            Some(mark) => self.scope.owner_list(mark, self.table, &subject(), &names, &mut self.findings),
            None => names.iter().map(|_| Owner::Unknown).collect(),
        };
        for (owner, at) in owners.into_iter().zip(0..) {
            let owner = if owner == Owner::Unknown { self.fresh(Role::Plain) } else { owner };
            substitution.owners.push((Owner::MethodParam(id, at), owner));
        }
        // A method's owner must be at hand at run time, so it is that of the argument and never `?`.
        let (tenure_java::flow::Op::Call(call), false) =
            (&self.flows[flow].op, names.is_empty() || self.cx.policy.strict)
        else {
            return;
        };
        for (&arg, declared) in call.args.iter().zip(&signature.params).filter(|(arg, _)| arg.0 > FlowId::NULL.0) {
            let Some(class) = declared.class() else { continue };
            let given = self.seen_as(self.type_of(arg), class);
            for (slot, (&formal, &actual)) in declared.owners.iter().zip(&given.owners).enumerate() {
                let (variable, actual) = (self.resolve(substitution.owner(formal)), self.resolve(actual));
                let is_told_elsewhere = || {
                    call.args.iter().zip(&signature.params).any(|(&other, declared)| {
                        let Some(class) = declared.class() else { return false };
                        let given = self.seen_as(self.type_of(other), class).owners;
                        declared.owners.iter().zip(given).any(|(&own, actual)| {
                            own == formal && !matches!(self.resolve(actual), Owner::Unknown | Owner::Free)
                        })
                    })
                };
                if matches!((formal, variable), (Owner::MethodParam(..), Owner::Var(_))) && !self.cx.policy.open {
                    match actual {
                        Owner::Unknown if !is_told_elsewhere() => {
                            self.bind(variable, self.cx.dependent(self.object(arg, true), given.head, slot))
                        }
                        Owner::Unknown | Owner::Free | Owner::Var(_) => {}
                        known => self.bind(variable, known),
                    }
                }
            }
        }
    }

    /// T4 and T5 of the upgrades paper: a method's owners lie outside its receiver's owner, and satisfy its `@Where`.
    fn constraints(&mut self, flow: FlowId, call: &Call, holder: Option<Owner>, substitution: &Substitution) {
        let id = call.method.id;
        if call.method.type_params.is_empty() && id.class.marks(self.cx.db).is_empty() {
            return;
        }
        let environment = self.cx.method_environment(id);
        for fact in &environment.implied {
            let (inner, outer) = (holder.unwrap_or(Owner::Free), substitution.owner(fact.outer));
            self.nests(Fact { inner, outer, holds: true }, Reason::Receiver(id), self.at(flow), Some(flow));
        }
        for &fact in &environment.stated {
            let fact = Fact { inner: substitution.owner(fact.inner), outer: substitution.owner(fact.outer), ..fact };
            self.nests(fact, Reason::Where(id.class, Place::Method(id.key)), self.at(flow), Some(flow));
        }
        self.within_bounds(&call.method.type_params, substitution, self.at(flow));
    }

    pub(super) fn nests(
        &mut self,
        fact: Fact,
        reason: Reason,
        at: crate::parametric::finding::Anchor,
        event: Option<FlowId>,
    ) {
        let fact = Fact { inner: self.resolve(fact.inner), outer: self.resolve(fact.outer), ..fact };
        let is_evident = fact.holds && (fact.outer == Owner::World || fact.inner == fact.outer);
        if !is_evident && fact.inner != Owner::Free && fact.outer != Owner::Free {
            self.claims.push((self.scope, Claim::Nests { fact, reason, at, event }));
        }
    }
}
