//! Consistent subtyping (GRAD-SUB): a value goes to a place of another type.

use tenure_java::flow::{FlowId, Op};
use tenure_java::{ClassId, is_subclass};
use tenure_syntax::Variance;

use super::{Claim, Depth, Purpose, Role, Site, Walker};
use crate::parametric::class::Kind;
use crate::parametric::owner::{Head, Owner, Type};

/// Type variables can bound each other in a circle in code that is being typed.
const MAX_BOUND_CHAIN: usize = 32;

const MAX_NESTING: usize = 16;

fn nests_deeper(ty: &Type, levels: usize) -> bool {
    ty.args.iter().any(|arg| levels == 0 || nests_deeper(arg, levels - 1))
}

impl Walker<'_> {
    pub(super) fn convert(&mut self, site: Site, expected: &Type) {
        let Some(value) = site.value.filter(|value| value.0 > FlowId::NULL.0) else { return };
        if let Op::Join(branches) = &self.flows[value].op {
            for &branch in branches {
                let site = Site { at: self.at(branch), value: Some(branch), ..site };
                tenure_syntax::with_stack(|| self.convert(site, expected));
            }
            return;
        }
        let actual = self.type_of(value).clone();
        self.conform(&actual, expected, Depth::Top, site);
        if self.purpose == Purpose::Detail && self.owner_of(expected) == Owner::Unknown {
            self.forgotten.push((value, self.cx.owner_of(&actual)));
        }
        if let Op::Lambda { frame, .. } = self.flows[value].op {
            self.ready.push(frame);
        }
    }

    /// The class or array type whose members a value of this type has.
    pub fn upper(&self, ty: &Type) -> Type {
        let mut ty = ty;
        for _ in 0..MAX_BOUND_CHAIN {
            ty = match ty.head {
                Head::Variable(variable) => &self.cx.bound(variable).ty,
                Head::Wildcard(Some(Variance::Extends)) => &ty.args[0],
                Head::Wildcard(_) => break,
                _ => return ty.clone(),
            };
        }
        Type::default()
    }

    /// `ty` as an instance of `class`. Where that is no supertype of it, only the first owner is known.
    pub fn seen_as(&self, ty: &Type, class: ClassId) -> Type {
        if ty.head == Head::Class(class) {
            return ty.clone();
        }
        let mut upper = self.upper(ty);
        if let Some((_, written)) = self.anonymous.iter().find(|(anonymous, _)| upper.head == Head::Class(*anonymous)) {
            upper = written.clone();
        }
        let is_plain = self.cx.formals(class).kind == Kind::Library && class.outline(self.cx.db).params.is_empty();
        if !is_plain && let Some(seen) = self.cx.view(&upper, class) {
            return seen;
        }
        let (first, slot) = (self.cx.owner_of(ty), self.cx.first_slot(class));
        let other = if first == Owner::Free { first } else { self.cx.unknown() };
        let owners = (0..self.cx.formals(class).owners.len()).map(|at| if Some(at) == slot { first } else { other });
        Type::new(Head::Class(class), owners, Vec::new())
    }

    pub(super) fn conform(&mut self, actual: &Type, expected: &Type, depth: Depth, site: Site) {
        let seen = match expected.head {
            _ if actual.head == Head::Free || expected.owners.is_empty() && expected.args.is_empty() => return,
            Head::Class(class) => self.seen_as(actual, class),
            Head::Array => self.upper(actual),
            Head::Free | Head::Variable(_) | Head::Wildcard(_) => return,
        };
        if seen.head != expected.head {
            return;
        }
        for (slot, (&actual, &owner)) in seen.owners.iter().zip(&expected.owners).enumerate() {
            self.same(actual, owner, expected.head, slot, depth, site);
        }
        let is_element = depth == Depth::Top && expected.args.len() == 1;
        for (actual, expected) in seen.args.iter().zip(&expected.args) {
            self.contain(actual, expected, is_element, site);
        }
    }

    /// One type argument against another.
    fn contain(&mut self, actual: &Type, expected: &Type, is_element: bool, site: Site) {
        let depth = |is_element, is_invariant| Depth::Argument { is_element, is_invariant };
        let bound = if let (Head::Wildcard(_), [bound]) = (actual.head, &actual.args[..]) { bound } else { actual };
        match (expected.head, actual.head) {
            (Head::Wildcard(None), _) | (_, Head::Wildcard(None)) => {}
            (Head::Wildcard(Some(Variance::Extends)), _) => {
                self.conform(bound, &expected.args[0], depth(is_element, false), site)
            }
            // Under expansive inheritance the two sides grow each time that they are swapped.
            (Head::Wildcard(Some(Variance::Super)), _) if nests_deeper(expected, MAX_NESTING) => {}
            (Head::Wildcard(Some(Variance::Super)), _) => {
                self.conform(&expected.args[0], bound, depth(false, false), site)
            }
            _ => self.conform(bound, expected, depth(is_element, true), site),
        }
    }

    fn is_bindable(&self, owner: Owner) -> bool {
        let is_solvers = |role| role == Role::Rigid || role == Role::Allocation && self.cx.policy.open;
        matches!(owner, Owner::Var(id) if !is_solvers(self.variables[id as usize].role))
    }

    pub(super) fn bind(&mut self, variable: Owner, value: Owner) {
        if let Owner::Var(id) = variable {
            self.variables[id as usize].value = Some(value);
        }
    }

    /// What a variable may remember of the owner of one value that it is given.
    fn generalised(&self, variable: Owner, owner: Owner) -> Owner {
        let Owner::Var(id) = variable else { return owner };
        match (self.variables[id as usize].role, owner, owner.root()) {
            (Role::Reassigned(_), Owner::Lost, _) => Owner::Hidden,
            (Role::Reassigned(_) | Role::TypeArgument, Owner::Dependent(..), _) => Owner::Unknown,
            (Role::Reassigned(_), _, Owner::Value(_)) => self.cx.unknown(),
            (Role::Reassigned(holder), _, Owner::Local(local)) if local > holder => self.cx.unknown(),
            _ => owner,
        }
    }

    /// Owners are invariant, so two must be the same, or consistent (CON-TYPE).
    pub(super) fn same(&mut self, actual: Owner, declared: Owner, head: Head, slot: usize, depth: Depth, site: Site) {
        let (actual, expected) = (self.resolve(actual), self.resolve(declared));
        let is_invariant = matches!(depth, Depth::Argument { is_invariant: true, .. });
        match (actual, expected) {
            (Owner::Free, _) | (_, Owner::Free | Owner::Hidden) => {}
            _ if actual == expected && actual != Owner::Lost => {}
            // A parameter that is only borrowed may be lent on.
            (Owner::Hidden, _)
                if depth == Depth::Top && matches!(site.target, super::Target::Param(..)) && slot == 0 => {}
            _ if self.is_bindable(expected) => self.bind(expected, self.generalised(declared, actual)),
            (_, Owner::Unknown) if self.is_bindable(actual) => {
                if is_invariant {
                    self.bind(actual, Owner::Unknown);
                } else if depth == Depth::Top && site.value.is_some_and(|value| self.is_lambda(value)) {
                    self.bind(actual, Owner::Unstated);
                }
            }
            _ if self.is_bindable(actual) => self.bind(actual, expected),
            (_, Owner::Unknown) if !is_invariant => {}
            _ => self.claims.push((self.scope, Claim::Same { actual, expected, head, slot, depth, site })),
        }
    }

    fn is_lambda(&self, flow: FlowId) -> bool {
        matches!(self.flows[flow].op, Op::Lambda { .. })
    }

    /// Binds the variables of `template` to what `known` says of them, whether it is a subtype or a supertype.
    pub(super) fn learn(&mut self, template: &Type, known: &Type) {
        let (template, known) = match (template.head, self.upper(known)) {
            (Head::Wildcard(_), _) => return template.args.iter().for_each(|bound| self.learn(bound, known)),
            (Head::Class(own), upper) => match upper.class() {
                Some(class) if class != own && is_subclass(self.cx.db, own, class) => {
                    (self.seen_as(template, class), upper)
                }
                _ => (template.clone(), self.seen_as(known, own)),
            },
            (Head::Array, upper) if upper.head == Head::Array => (template.clone(), upper),
            (Head::Array, _) => (template.clone(), Type::new(Head::Array, [self.cx.owner_of(known)], Vec::new())),
            (Head::Free | Head::Variable(_), _) => return,
        };
        for (&variable, &owner) in template.owners.iter().zip(&known.owners) {
            let (variable, owner) = (self.resolve(variable), self.resolve(owner));
            if variable != owner && self.is_bindable(variable) {
                self.bind(variable, owner);
            }
        }
        let is_told = |(_, known): &(&Type, &Type)| !matches!(known.head, Head::Wildcard(None | Some(Variance::Super)));
        template.args.iter().zip(&known.args).filter(is_told).for_each(|(template, known)| self.learn(template, known));
    }
}
