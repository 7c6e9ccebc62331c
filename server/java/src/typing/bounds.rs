//! Inference variables, their bounds, and subtyping that adds to them (JLS 18.2 to 18.4).

use smallvec::SmallVec;
use tenure_syntax::Variance;

use super::Typer;
use crate::hierarchy::both;
use crate::ty::Types;
use crate::{Ty, TyKind, as_super};

/// Subtyping with wildcards need not end. Past this depth, or this many steps, it is taken to hold.
const MAX_DEPTH: u32 = 48;
const MAX_STEPS: u32 = 20_000;

#[derive(Default)]
struct Variable {
    value: Option<Ty>,
    lower: Types,
    upper: Types,
    is_being_instantiated: bool,
}

enum Change {
    Value,
    Lower,
    Upper,
}

#[derive(Default)]
pub(super) struct Variables {
    all: Vec<Variable>,
    trail: Vec<(u32, Change)>,
    depth: u32,
    steps: u32,
    /// Whether a raw type has stood for a parameterised one.
    pub unchecked: bool,
}

impl Variables {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// `ty` with the variables that have a value replaced.
    pub fn current(&self, ty: Ty) -> Ty {
        match ty.kind() {
            _ if !ty.has_infer() => ty,
            TyKind::Infer(var) => self
                .all
                .get(var as usize)
                .and_then(|var| var.value)
                .map_or(ty, |value| tenure_syntax::with_stack(|| self.current(value))),
            _ => ty.map_parts(|part| self.current(part)),
        }
    }

    /// `ty` with no variable left in it.
    pub fn settled(&self, ty: Ty) -> Ty {
        fn forget(ty: Ty) -> Ty {
            match ty.kind() {
                _ if !ty.has_infer() => ty,
                TyKind::Infer(_) => Ty::unknown(),
                _ => ty.map_parts(forget),
            }
        }
        forget(self.current(ty))
    }

    pub fn free_in(&self, ty: Ty, found: &mut SmallVec<[u32; 4]>) {
        match ty.kind() {
            _ if !ty.has_infer() => {}
            TyKind::Infer(var) => match self.all[var as usize].value {
                Some(value) => self.free_in(value, found),
                None if found.contains(&var) => {}
                None => found.push(var),
            },
            _ => ty.each_part(|part| self.free_in(part, found)),
        }
    }

    /// Adds to `vars` those that their bounds mention, and so on.
    pub fn close_over_bounds(&self, vars: &mut SmallVec<[u32; 4]>) {
        let mut next = 0;
        while let Some(var) = vars.get(next).map(|&var| &self.all[var as usize]) {
            var.lower.iter().for_each(|&bound| self.free_in(bound, vars));
            next += 1;
        }
    }

    pub fn has_proper_lower_bound(&self, var: u32) -> bool {
        self.all[var as usize].lower.iter().any(|&bound| !self.current(bound).has_infer())
    }

    /// A box among the bounds of the variable.
    pub fn box_bound(&self, var: u32) -> Option<Ty> {
        let var = &self.all[var as usize];
        var.lower.iter().chain(&var.upper).map(|&bound| self.current(bound)).find(|bound| bound.unboxed().is_some())
    }
}

impl Typer<'_> {
    /// A variable for each of `params`, with the `bounds` that are written in terms of them.
    pub(super) fn fresh_vars(&mut self, params: &[Ty], bounds: impl Iterator<Item = Ty>) -> Types {
        let first = self.vars.all.len();
        self.vars.all.resize_with(first + params.len(), Variable::default);
        let vars: Types = (first..first + params.len()).map(|var| Ty::new(TyKind::Infer(var as u32))).collect();
        for (&var, bound) in vars.iter().zip(bounds) {
            self.subtype(var, bound.substitute(params, &vars));
        }
        vars
    }

    /// Runs `attempt` and takes back all that it did to the variables.
    pub(super) fn tentatively<R>(&mut self, attempt: impl FnOnce(&mut Self) -> R) -> R {
        let (vars, trail, pending, unresolved) =
            (self.vars.all.len(), self.vars.trail.len(), self.pending.len(), self.out.unresolved);
        let result = attempt(self);
        for (var, change) in self.vars.trail.drain(trail..).rev() {
            let var = &mut self.vars.all[var as usize];
            match change {
                Change::Value => var.value = None,
                Change::Lower => drop(var.lower.pop()),
                Change::Upper => drop(var.upper.pop()),
            }
        }
        self.vars.all.truncate(vars);
        self.pending.truncate(pending);
        self.out.unresolved = unresolved;
        result
    }

    fn limited(&mut self, step: impl FnOnce(&mut Self) -> bool) -> bool {
        self.vars.steps = if self.vars.depth == 0 { 0 } else { self.vars.steps + 1 };
        if self.vars.depth > MAX_DEPTH || self.vars.steps > MAX_STEPS {
            return true;
        }
        self.vars.depth += 1;
        let holds = step(self);
        self.vars.depth -= 1;
        holds
    }

    /// Whether one reference type is, or can be made, a subtype of another.
    pub(super) fn subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        let (sub, sup) = (self.vars.current(sub), self.vars.current(sup));
        if sub == sup || sup == Ty::object() {
            return sub == sup || sub.as_primitive().is_none();
        }
        self.limited(|this| match (sub.kind(), sup.kind()) {
            (TyKind::Primitive(_), _) | (_, TyKind::Primitive(_)) => sub.is_unknown() || sup.is_unknown(),
            (TyKind::Null, _) | (_, TyKind::Unknown) => true,
            (TyKind::Infer(a), TyKind::Infer(b)) => {
                this.add_bound(a, Change::Upper, sup) & this.add_bound(b, Change::Lower, sub)
            }
            (TyKind::Infer(var), _) => this.add_bound(var, Change::Upper, sup),
            (_, TyKind::Infer(var)) => this.add_bound(var, Change::Lower, sub),
            (TyKind::Unknown, _) => true,
            (_, TyKind::Intersection(parts)) => parts.iter().all(|&part| this.subtype(sub, part)),
            (_, TyKind::Captured { lower: Some(lower), .. } | TyKind::Wildcard(Some((Variance::Super, lower))))
                if this.tentatively(|this| this.subtype(sub, lower)) =>
            {
                this.subtype(sub, lower)
            }
            (TyKind::Var(var), _) => this.subtype(var.bound(this.db), sup),
            (TyKind::Captured { upper, .. } | TyKind::Wildcard(Some((Variance::Extends, upper))), _) => {
                this.subtype(upper, sup)
            }
            (TyKind::Intersection(parts), _) => {
                let fitting = parts.iter().find(|&&part| this.tentatively(|this| this.subtype(part, sup)));
                fitting.is_some_and(|&part| this.subtype(part, sup))
            }
            (TyKind::Array(a), TyKind::Array(b)) => this.subtype(a, b),
            (_, TyKind::Class(class, wanted)) => match as_super(this.db, sub, class).and_then(Ty::as_class) {
                Some((_, [])) => {
                    this.vars.unchecked |= wanted.iter().any(|arg| arg.kind() != TyKind::Wildcard(None));
                    true
                }
                Some((_, args)) => {
                    args.iter().zip(wanted).fold(true, |holds, (&arg, &wanted)| this.contains(wanted, arg) & holds)
                }
                None => sub.as_class().is_some_and(|(class, _)| !class.ancestry(this.db).complete),
            },
            _ => false,
        })
    }

    fn contains(&mut self, wanted: Ty, arg: Ty) -> bool {
        match wanted.kind() {
            TyKind::Wildcard(None) => true,
            TyKind::Wildcard(Some((Variance::Extends, bound))) => self.subtype(arg, bound),
            TyKind::Wildcard(Some((Variance::Super, bound))) => match arg.kind() {
                // A variable that is only known to be below a capture is best taken to be below its lower bound.
                TyKind::Captured { lower: Some(lower), .. } => self.subtype(bound, lower),
                _ => self.subtype(bound, arg),
            },
            _ => self.equal(wanted, arg),
        }
    }

    pub(super) fn equal(&mut self, a: Ty, b: Ty) -> bool {
        let (a, b) = (self.vars.current(a), self.vars.current(b));
        a == b
            || self.limited(|this| match (a.kind(), b.kind()) {
                (TyKind::Infer(var), _) => this.bind(var, b),
                (_, TyKind::Infer(var)) => this.bind(var, a),
                (TyKind::Unknown, _) | (_, TyKind::Unknown) => true,
                (TyKind::Class(a, a_args), TyKind::Class(b, b_args)) => {
                    a == b && a_args.iter().zip(b_args).fold(true, |holds, (&a, &b)| this.equal(a, b) & holds)
                }
                (TyKind::Array(a), TyKind::Array(b)) => this.equal(a, b),
                (TyKind::Wildcard(Some((v, a))), TyKind::Wildcard(Some((w, b)))) => v == w && this.equal(a, b),
                (TyKind::Captured { upper: a, .. }, TyKind::Captured { upper: b, .. }) => {
                    this.equal(a, b);
                    true
                }
                // The bounds of a capture mention the wildcard where they should mention the capture.
                (TyKind::Wildcard(_), TyKind::Wildcard(_) | TyKind::Captured { .. })
                | (TyKind::Captured { .. }, TyKind::Wildcard(_)) => true,
                _ => false,
            })
    }

    fn bind(&mut self, var: u32, value: Ty) -> bool {
        let mut inside = SmallVec::new();
        self.vars.free_in(value, &mut inside);
        if inside.contains(&var) || value.as_primitive().is_some() {
            return false;
        }
        let variable = &mut self.vars.all[var as usize];
        variable.value = Some(value);
        let (lower, upper) = (variable.lower.clone(), variable.upper.clone());
        self.vars.trail.push((var, Change::Value));
        let holds = lower.iter().fold(true, |holds, &bound| self.subtype(bound, value) & holds);
        upper.iter().fold(holds, |holds, &bound| self.subtype(value, bound) & holds)
    }

    /// Adds a bound and incorporates it (JLS 18.3).
    fn add_bound(&mut self, var: u32, side: Change, bound: Ty) -> bool {
        let variable = &mut self.vars.all[var as usize];
        let is_lower = matches!(side, Change::Lower);
        if let Some(value) = variable.value {
            return if is_lower { self.subtype(bound, value) } else { self.subtype(value, bound) };
        }
        let (same, opposite) = if is_lower {
            (&mut variable.lower, variable.upper.clone())
        } else {
            (&mut variable.upper, variable.lower.clone())
        };
        if same.contains(&bound) {
            return true;
        }
        let earlier = same.clone();
        same.push(bound);
        self.vars.trail.push((var, side));
        if is_lower {
            return opposite.iter().fold(true, |holds, &upper| self.subtype(bound, upper) & holds);
        }
        let holds = earlier.iter().fold(true, |holds, &other| self.upper_bounds_agree(bound, other) & holds);
        opposite.iter().fold(holds, |holds, &lower| self.subtype(lower, bound) & holds)
    }

    /// Two upper bounds must have a common subtype, and give a generic class the same arguments.
    fn upper_bounds_agree(&mut self, a: Ty, b: Ty) -> bool {
        let db = self.db;
        let (Some((a_class, _)), Some((b_class, _))) = (a.as_class(), b.as_class()) else {
            let is_array_and_class = |array: Ty, other: Ty| {
                array.element().is_some()
                    && other.as_class().is_some_and(|(class, _)| as_super(db, array, class).is_none())
            };
            return !is_array_and_class(a, b) && !is_array_and_class(b, a);
        };
        let pair = as_super(db, a, b_class).map(|a| (a, b)).or_else(|| as_super(db, b, a_class).map(|b| (a, b)));
        let Some(((_, a_args), (_, b_args))) = pair.and_then(|(a, b)| a.as_class().zip(b.as_class())) else {
            return [a_class, b_class].iter().any(|class| class.is_interface(db) || !class.ancestry(db).complete);
        };
        let is_exact = |ty: Ty| !matches!(ty.kind(), TyKind::Wildcard(_) | TyKind::Captured { .. });
        for (&a, &b) in a_args.iter().zip(b_args).filter(|&(&a, &b)| is_exact(a) && is_exact(b)) {
            self.equal(a, b);
        }
        true
    }

    /// Gives a value to every variable from `first` on.
    pub(super) fn instantiate_from(&mut self, first: usize) {
        for wants_lower_bound in [true, false] {
            for var in first as u32..self.vars.len() as u32 {
                if !wants_lower_bound || self.vars.has_proper_lower_bound(var) {
                    self.instantiate(var);
                }
            }
        }
    }

    /// `ty` with a value given to every variable in it.
    pub(super) fn force(&mut self, ty: Ty) -> Ty {
        let mut vars = SmallVec::new();
        self.vars.free_in(ty, &mut vars);
        vars.into_iter().for_each(|var| self.instantiate(var));
        self.vars.current(ty)
    }

    /// JLS 18.4.
    fn instantiate(&mut self, var: u32) {
        let variable = &mut self.vars.all[var as usize];
        if variable.is_being_instantiated {
            return;
        }
        if let Some(value) = variable.value {
            self.force(value);
            return;
        }
        variable.is_being_instantiated = true;
        let value = tenure_syntax::with_stack(|| self.candidate(var));
        let variable = &mut self.vars.all[var as usize];
        variable.is_being_instantiated = false;
        match variable.value {
            Some(meanwhile) => drop(self.force(meanwhile)),
            None => drop(self.bind(var, value)),
        }
    }

    fn candidate(&mut self, var: u32) -> Ty {
        let is_bare = |ty: Ty| matches!(ty.kind(), TyKind::Infer(_));
        let has_proper = self.vars.has_proper_lower_bound(var);
        let mut lower = Types::new();
        for bound in self.vars.all[var as usize].lower.clone() {
            // What lies below a variable among the bounds is among them too.
            if !has_proper || !is_bare(self.vars.current(bound)) {
                lower.extend(Some(self.force(bound)).filter(|bound| !bound.has_infer()));
            }
        }
        if !lower.is_empty() {
            return self.lub(&lower);
        }
        let mut upper = Ty::object();
        for bound in self.vars.all[var as usize].upper.clone() {
            if !is_bare(self.vars.current(bound)) {
                let bound = self.force(bound);
                upper = both(
                    self.db,
                    if bound.has_infer() { self.vars.settled(bound.erased(self.db)) } else { bound },
                    upper,
                );
            }
        }
        upper
    }
}
