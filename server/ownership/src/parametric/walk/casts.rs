//! Casts, patterns and conditionals.

use tenure_java::flow::{FlowId, Marked, Op};
use tenure_java::is_subclass;

use super::{Depth, Role, Site, Target, Walker};
use crate::parametric::owner::{Head, Owner, Type};

impl Walker<'_> {
    /// A cast keeps what is known of its operand's owners. Those that it writes must agree with that.
    pub(super) fn cast(&mut self, flow: FlowId, value: FlowId) -> Type {
        let (java, operand) = (self.flows[flow].ty, self.type_of(value).clone());
        let site = Site { at: self.at(flow), value: Some(value), target: Target::Cast };
        let target = self.elaborate(java, Some(Marked::Flow(flow)), |_| Err(Role::Plain));
        let is_written = self.flows.marks_on(Marked::Flow(flow)).next().is_some();
        if is_written {
            self.well_formed(&target, site.at, None);
        }
        let is_upcast = match (self.upper(&operand).class(), target.class()) {
            (Some(from), Some(to)) => is_subclass(self.cx.db, from, to),
            _ => false,
        };
        if is_upcast && (is_written || matches!(self.flows[value].op, Op::Lambda { .. })) || operand.head == Head::Free
        {
            self.convert(site, &target);
            return target;
        }
        // Java does not check a cast to a type variable either, so `(T[]) new Object[n]` is taken on trust.
        if target.head == Head::Array && java.has_var() && matches!(self.flows[value].op, Op::NewArray { .. }) {
            return target;
        }
        let narrowed = self.template(java, Role::Plain);
        self.learn(&narrowed, &operand);
        let shared =
            self.upper(&operand).class().map(|class| self.seen_as(&narrowed, class).owners).unwrap_or_default();
        for (slot, &owner) in narrowed.owners.iter().enumerate() {
            let is_first = narrowed.class().is_none_or(|class| self.cx.first_slot(class) == Some(slot));
            if is_first && self.resolve(owner) == Owner::Free {
                self.bind(owner, Owner::Free);
            } else if !is_first && !shared.contains(&owner) && !is_upcast {
                let unknown = if self.cx.policy.strict { self.fresh(Role::Assumed(flow)) } else { Owner::Unknown };
                self.bind(owner, unknown);
            }
        }
        if !is_written {
            return narrowed;
        }
        self.conform(&narrowed, &target, Depth::Top, Site { value: Some(flow), ..site });
        target
    }

    /// The type of a conditional that stands alone. One that goes somewhere takes each branch there by itself.
    pub(super) fn join(&mut self, flow: FlowId, branches: &[FlowId]) -> Type {
        let mut merged: Option<Type> = None;
        for &branch in branches {
            let is_value = self.owner_of_flow(branch) == Owner::Free && self.type_of(branch).args.is_empty();
            if is_value {
                continue;
            }
            let seen = self.template(self.flows[flow].ty, Role::Plain);
            self.learn(&seen, &self.type_of(branch).clone());
            match &mut merged {
                Some(merged) => self.merge(merged, &seen),
                None => merged = Some(seen),
            }
        }
        merged.unwrap_or_default()
    }

    fn merge(&mut self, into: &mut Type, other: &Type) {
        for (owner, &other) in into.owners.iter_mut().zip(&other.owners) {
            match (self.resolve(*owner), self.resolve(other)) {
                (own, other) if own == other || other == Owner::Free => {}
                (Owner::Free, _) => *owner = other,
                (Owner::Var(_) | Owner::Hole(_), _) | (_, Owner::Var(_) | Owner::Hole(_)) => {
                    let site = Site { at: self.at(FlowId::PLAIN), value: None, target: Target::Cast };
                    self.same(*owner, other, Head::Free, 0, Depth::Top, site);
                }
                _ => *owner = self.cx.unknown(),
            }
        }
        into.args.iter_mut().zip(&other.args).for_each(|(own, other)| self.merge(own, other));
    }
}
