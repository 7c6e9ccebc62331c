//! Subtyping between shapes.

use smallvec::SmallVec;
use tenure_java::TyKind;
use tenure_syntax::Variance;

use super::shapes::{Library, Seeing, Substitution, View};
use super::{FREE, Generated, ShapeId};
use crate::Discipline;
use crate::qualifiers::rules::{Rule, no_variant_cause};
use crate::qualifiers::slots::{Declared, Ownership, class_slots};
use crate::qualifiers::unit::{Term, Why};

/// Bounds that mention their own variable can make two types grow as they are compared.
const MAX_DEPTH: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Fit {
    /// Relates the outermost qualifiers.
    pub rule: Rule,
    pub this: Option<Term>,
    depth: usize,
}

impl Fit {
    pub fn by(rule: Rule, this: Option<Term>) -> Fit {
        Fit { rule, this, depth: 0 }
    }
}

impl Generated<'_> {
    pub(super) fn fit(&mut self, value: ShapeId, target: ShapeId, fit: Fit) {
        if value == FREE
            || target == FREE
            || value == target
            || fit.depth > MAX_DEPTH
            || matches!(self.shape(target).ty.kind(), TyKind::Var(_))
        {
            return;
        }
        let value = self.bounded(value, fit.this);
        if let Some((value, target)) = self.shape(value).term.zip(self.shape(target).term) {
            self.relate(fit.rule, value, target);
        }
        self.fit_arguments(value, target, Fit { depth: fit.depth + 1, ..fit });
    }

    fn fit_arguments(&mut self, value: ShapeId, target: ShapeId, fit: Fit) {
        let (class, container, wanted) =
            (self.shape(target).class(), self.shape(target).term, self.shape(target).args.clone());
        if value == FREE || wanted.iter().all(|&arg| arg == FREE) {
            return;
        }
        let is_function = self.shape(value).is_function;
        let given: SmallVec<[ShapeId; 2]> = match class {
            Some(class) => self.arguments_as(value, class).into_iter().map(|(_, arg)| arg).collect(),
            None if self.shape(value).ty.element().is_some() => self.shape(value).args.clone(),
            None => return,
        };
        for (index, (&given, &wanted)) in given.iter().zip(&wanted).enumerate() {
            match (self.shape(given).variance, self.shape(wanted).variance) {
                _ if given == wanted => {}
                (Some(Variance::Super), Some(Variance::Extends)) | (Some(Variance::Extends), Some(Variance::Super)) => {
                }
                (_, Some(Variance::Extends)) => self.fit(given, wanted, fit),
                (_, Some(Variance::Super)) => self.fit(wanted, given, Fit { rule: Rule::Subtype, ..fit }),
                (_, None) if container.is_none() && !is_function => self.fit(given, wanted, fit),
                (_, None) => {
                    let given = if class.is_none() && !matches!(self.shape(wanted).ty.kind(), TyKind::Var(_)) {
                        self.bounded(given, fit.this)
                    } else {
                        given
                    };
                    if let Some((a, b)) = self.shape(given).term.zip(self.shape(wanted).term) {
                        let fixed = class
                            .filter(|_| self.discipline == Discipline::Oigj)
                            .and_then(|class| Some((class, no_variant_cause(self.db, class, index)?)));
                        self.invariances.extend(fixed.map(|(class, place)| (self.constraints.len(), class, place)));
                        match container {
                            Some(_) if fixed.is_some() => self.relate(Rule::InvariantArgument, a, b),
                            Some(container) if !is_function => self.require(Rule::Argument, [container, a, b]),
                            _ => self.relate(Rule::FunctionArgument, a, b),
                        }
                    }
                    self.fit_arguments(given, wanted, fit);
                }
            }
        }
    }

    /// Ties two shapes of one type together.
    pub(super) fn equate(&mut self, a: ShapeId, b: ShapeId) {
        if let Some((a, b)) = self.shape(a).term.zip(self.shape(b).term) {
            self.relate(Rule::Same, a, b);
        }
        for (a, b) in self.shape(a).args.clone().into_iter().zip(self.shape(b).args.clone()) {
            self.equate(a, b);
        }
    }

    /// Holds type arguments against their adapted bounds. A library's bounds ask for nothing unless they are annotated.
    pub(super) fn within_bounds(
        &mut self,
        arguments: &[ShapeId],
        bounds: &[Declared],
        seeing: Seeing<'_>,
        this: Option<Term>,
    ) {
        for (&argument, bound) in arguments
            .iter()
            .zip(bounds)
            .filter(|&(&argument, bound)| argument != FREE && matches!(bound.owner, Ownership::Slot(_)))
        {
            self.because(Why::Bound, |generated| {
                let bound = generated.seen(bound, Seeing { library: [Library::Nothing; 2], ..seeing });
                let argument = generated.bounded(argument, this);
                if let Some((argument, bound)) = generated.shape(argument).term.zip(generated.shape(bound).term) {
                    generated.relate(Rule::WithinBound, argument, bound);
                }
            });
        }
    }

    /// For a type that only describes objects, which were held against all bounds when they were made.
    pub(super) fn within_written_bounds(&mut self, shape: ShapeId, this: Option<Term>) {
        let bounds =
            self.shape(shape).class().map_or(&[][..], |class| &class_slots(self.db, self.discipline, class).bounds);
        let is_strict = |bound: &Declared| matches!(bound.owner, Ownership::Slot(variable) if variable.is_written() && variable.written.meets(self.landmarks.modifiable));
        if !bounds.is_empty() && bounds.iter().all(is_strict) {
            self.well_bounded(shape, None, this);
        }
    }

    /// Checks the arguments of a class type against the bounds of its class.
    pub(super) fn well_bounded(&mut self, shape: ShapeId, view: Option<View>, this: Option<Term>) {
        let Some(class) = self.shape(shape).class().filter(|_| !self.shape(shape).args.is_empty()) else { return };
        let slots = class_slots(self.db, self.discipline, class);
        if slots.bounds.iter().any(|bound| matches!(bound.owner, Ownership::Slot(_))) {
            let args = self.shape(shape).args.clone();
            let substitution: Substitution = slots.params.iter().copied().zip(args.iter().copied()).collect();
            let (view, receiver) = view.map_or_else(|| self.view_of(shape, Rule::AdaptParam), |view| (view, this));
            self.within_bounds(
                &args,
                &slots.bounds,
                Seeing { view, receiver, substitution: &substitution, library: [Library::Nothing; 2] },
                this,
            );
        }
    }
}
