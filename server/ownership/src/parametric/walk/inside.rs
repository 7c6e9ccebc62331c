//! The nesting relation: IN-ENV, IN-REFL, IN-TRANS and IN-VAR.

use tenure_java::flow::{LocalId, Op};

use super::Walker;
use crate::parametric::nesting::Fact;
use crate::parametric::owner::{Head, Owner, Type};
use crate::parametric::scope::local_owner;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Proved,
    /// It depends on an owner that only a run can tell: the paper's consistent-inside.
    Possible,
    Unproved,
}

impl Walker<'_> {
    fn local_named(&self, object: Owner) -> Option<LocalId> {
        match object {
            Owner::Local(local) => Some(local),
            Owner::Arg(..) => {
                (0..self.flows.locals.len() as u32).map(LocalId).find(|&local| local_owner(self.flows, local) == object)
            }
            _ => None,
        }
    }

    pub fn type_of_object(&self, object: Owner) -> Type {
        let local = self.local_named(object).and_then(|local| self.locals.get(local.0 as usize)?.clone());
        match (local, object) {
            (Some(ty), _) => ty,
            (_, Owner::This(class)) => self.cx.this_type(class),
            (_, Owner::Arg(method, at)) => {
                let declared = self.cx.signature(method).params.get(usize::from(at)).cloned().unwrap_or_default();
                declared.replaced(|owner| if matches!(owner, Owner::Implicit(_)) { Owner::World } else { owner })
            }
            (_, Owner::Value(flow)) => self.type_of(flow).clone(),
            (_, Owner::Field(holder, field)) => {
                let mut substitution = self.cx.substitution(&self.seen_as(&self.type_of_object(*holder), field.class));
                substitution.owners.push((Owner::This(field.class), *holder));
                substitution.apply(&self.cx.field_type(field).ty)
            }
            _ => Type::default(),
        }
    }

    /// The object that a local variable is just another name for.
    pub fn aliased(&self, object: Owner) -> Option<Owner> {
        let Owner::Local(local) = object else { return None };
        let value = (*self.initializers.get(local.0 as usize)?)?;
        Some(self.object(value, false)).filter(|named| !matches!(named, Owner::Value(_)) && *named != object)
    }

    /// The owner of an object. A value counts as the world's.
    pub fn owner_of_object(&self, object: Owner) -> Owner {
        match self.owner_of(&self.type_of_object(object)) {
            Owner::Unknown => self.cx.dependent(object, Head::Array, 0),
            Owner::Free => Owner::World,
            owner => owner,
        }
    }

    /// Every owner that `inner` is known to be inside, and whether it is known to differ from it.
    pub fn outside(&self, inner: Owner, facts: &[Fact]) -> Vec<(Owner, bool)> {
        let (mut reached, mut next) = (vec![(self.resolve(inner), false)], 0);
        while let Some(&(owner, is_strict)) = reached.get(next) {
            next += 1;
            let stated = facts.iter().filter(|fact| fact.holds && self.resolve(fact.inner) == owner);
            let mut steps: Vec<_> = stated.map(|fact| (self.resolve(fact.outer), is_strict)).collect();
            steps.extend(self.aliased(owner).map(|alias| (alias, is_strict)));
            steps.extend(owner.is_object().then(|| (self.owner_of_object(owner), true)));
            steps.push((Owner::World, is_strict));
            for step in steps {
                if !reached.contains(&step) && !reached.contains(&(step.0, true)) {
                    reached.push(step);
                }
            }
        }
        reached
    }

    pub fn is_inside(&self, inner: Owner, outer: Owner, facts: &[Fact]) -> Proof {
        let (inner, outer) = (self.resolve(inner), self.resolve(outer));
        if outer == Owner::World || inner == Owner::Free || outer == Owner::Free {
            return Proof::Proved;
        }
        let is_open = |owner: Owner| owner.is_undefined() || matches!(owner, Owner::Var(_) | Owner::Hole(_));
        // An object's first owner is inside all the others that its type writes.
        let first = match outer {
            Owner::Dependent(object, class, slot) if usize::from(slot) < self.cx.formals(class).names.len() => {
                Some(self.owner_of_object(*object))
            }
            _ => None,
        };
        let reached = self.outside(inner, facts);
        let is_named = !matches!(outer, Owner::Unknown | Owner::Lost | Owner::Hidden);
        match () {
            _ if reached
                .iter()
                .any(|&(owner, _)| is_named && owner == outer || Some(owner) == first || owner == Owner::Free) =>
            {
                Proof::Proved
            }
            _ if is_open(outer) || reached.iter().any(|&(owner, _)| is_open(owner)) => Proof::Possible,
            _ => Proof::Unproved,
        }
    }

    fn is_allocated_here(&self, object: Owner) -> bool {
        let value = if let Owner::Local(local) = object {
            self.initializers.get(local.0 as usize).copied().flatten()
        } else {
            None
        };
        value.is_some_and(|value| matches!(self.flows[value].op, Op::New(_)))
    }

    fn is_not_inside(&self, inner: Owner, outer: Owner, facts: &[Fact]) -> Proof {
        let (inner, outer) = (self.resolve(inner), self.resolve(outer));
        let proves = |a, b| self.is_inside(a, b, facts) == Proof::Proved;
        let above = self.outside(outer, facts);
        let is_stated = facts.iter().any(|fact| !fact.holds && proves(fact.inner, inner) && proves(outer, fact.outer));
        // Two new objects are different, so one is not inside the other unless its owner is.
        let are_apart = inner != outer
            && self.is_allocated_here(inner)
            && self.is_allocated_here(outer)
            && above.contains(&(self.owner_of_object(inner), true));
        let is_open = |reached: &[(Owner, bool)]| {
            reached.iter().any(|(owner, _)| owner.is_undefined() || matches!(owner, Owner::Var(_) | Owner::Hole(_)))
        };
        match () {
            _ if is_stated || are_apart || above.contains(&(inner, true)) => Proof::Proved,
            _ if !proves(inner, outer) && (is_open(&above) || is_open(&self.outside(inner, facts))) => Proof::Possible,
            _ => Proof::Unproved,
        }
    }

    pub fn prove(&self, fact: Fact, facts: &[Fact]) -> Proof {
        if fact.holds {
            self.is_inside(fact.inner, fact.outer, facts)
        } else {
            self.is_not_inside(fact.inner, fact.outer, facts)
        }
    }

    /// Nesting is antisymmetric.
    pub fn are_equal(&self, a: Owner, b: Owner, facts: &[Fact]) -> bool {
        self.is_inside(a, b, facts) == Proof::Proved && self.is_inside(b, a, facts) == Proof::Proved
    }
}
