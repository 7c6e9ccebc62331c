//! What a class's declaration requires: well-formed types, and overrides that keep their promises.

use smallvec::SmallVec;
use tenure_java::{ClassId, Override, Place, overrides};
use tenure_syntax::decl::Nesting;

use super::fit::Fit;
use super::shapes::{Seeing, View};
use super::{Generated, Shape, ShapeId, Site};
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slots::{
    Declared, Ownership, Variable, class_facts, class_slots, facts_of, field_type, signature,
};
use crate::qualifiers::unit::{Term, Why};

fn has_written_argument(declared: &Declared) -> bool {
    declared
        .args
        .iter()
        .any(|arg| matches!(arg.owner, Ownership::Slot(variable) if variable.is_written()) || has_written_argument(arg))
}

impl Generated<'_> {
    /// `this` in `class`, in code whose receiver is declared as `receiver`.
    pub(super) fn this_shape(&mut self, class: ClassId, receiver: Option<Variable>) -> ShapeId {
        let slots = class_slots(self.db, self.discipline, class);
        let this = match self.landmarks.this {
            Some(value) => Some(self.constant(value)),
            None => receiver.or(slots.class).map(|variable| self.add(variable)),
        };
        let args = slots.params.iter().map(|&param| self.keep(Shape::new(param, None, SmallVec::new()))).collect();
        let term = this.filter(|_| class_facts(self.db, self.discipline, class).has_owner);
        self.keep(Shape { own: Some(View::Own(this)), ..Shape::new(class.this_type(self.db), term, args) })
    }

    pub(super) fn class(&mut self, class: ClassId) {
        let (db, discipline) = (self.db, self.discipline);
        let slots = class_slots(db, discipline, class);
        let own = slots.class.map(|variable| self.add(variable));
        for (supertype, index) in slots.supertypes.iter().zip(0..) {
            self.at(Site::Place(class, Place::Supertype(index)), Why::Nesting);
            let shape = self.seen(supertype, Seeing::own(None));
            self.well_bounded(shape, Some(View::Own(None)), None);
            if let (Some(own), Some((superclass, _)), None) = (own, supertype.ty.as_class(), slots.initializer) {
                self.instance_of(superclass, own);
            }
        }
        for (bound, index) in slots.bounds.iter().zip(0..) {
            self.declaration(class, Place::Bound(None, index), bound);
        }
        self.fields(class);
        let marked = class_facts(db, discipline, class).marked;
        for method in &class.members(db).methods {
            let (key, Some(signature)) = (method.id.key, signature(db, discipline, method.id)) else { continue };
            self.is_static = method.is_static();
            signature
                .params
                .iter()
                .zip(0..)
                .for_each(|(param, index)| self.declaration(class, Place::Param(key, index), param));
            signature
                .bounds
                .iter()
                .zip(0..)
                .for_each(|(bound, index)| self.declaration(class, Place::Bound(Some(key), index), bound));
            self.declaration(class, Place::Result(key), &signature.result);
            let Some(receiver) = signature.receiver.map(|variable| self.add(variable)) else { continue };
            self.at(Site::Place(class, Place::Receiver(key)), Why::Nesting);
            marked.into_iter().for_each(|marked| self.instance_of(marked, receiver));
            if let Some(initializer) = slots.initializer.filter(|_| method.id.is_constructor()) {
                let initializer = self.add(initializer);
                self.relate(Rule::ReceivesThis, receiver, initializer);
            } else if marked.is_some()
                && !method.modifiers.is_private()
                && !signature.receiver.is_some_and(|variable| variable.is_written())
            {
                self.restrict(receiver, self.rules.inferable(Role::Seen, false) - self.landmarks.modifiable_this, None);
            }
        }
        self.is_static = false;
        // An anonymous class's supertype is the type after its `new`, so the body that has that does this.
        if class.outline(db).nesting != Nesting::Anonymous {
            let this = self.this_shape(class, None);
            overrides(db, class).iter().for_each(|pair| self.override_pair(class, pair, this, this));
        }
    }

    fn fields(&mut self, class: ClassId) {
        let Some(source) = class.source(self.db) else { return };
        let mut previous = None;
        for field in &source.decl.fields {
            let (place, declared) = (Place::Field(field.name), field_type(self.db, self.discipline, class, field.name));
            self.is_static = field.modifiers.is_static();
            self.declaration(class, place, declared);
            // The declarators of one statement can only be annotated alike. Brackets after a name are its own, and
            // their spans are made after the statement's.
            let (mut written, mut declared) = (&field.ty, declared);
            while let (tenure_syntax::TypeKind::Array(element), [inner]) = (&written.kind, &*declared.args)
                && written.anchor > field.span
            {
                (written, declared) = (element, inner);
            }
            if let Some((_, other)) = previous.filter(|&(span, _)| span == field.span) {
                self.at(Site::Place(class, place), Why::SharedType).same_slots(other, declared);
            }
            previous = Some((field.span, declared));
        }
    }

    fn same_slots(&mut self, a: &Declared, b: &Declared) {
        if let (Ownership::Slot(a), Ownership::Slot(b)) = (a.owner, b.owner) {
            let (a, b) = (self.add(a), self.add(b));
            self.relate(Rule::Same, a, b);
        }
        a.args.iter().zip(&b.args).for_each(|(a, b)| self.same_slots(a, b));
    }

    fn declaration(&mut self, class: ClassId, place: Place, declared: &Declared) {
        self.at(Site::Place(class, place), Why::Nesting).well_formed(declared);
        if has_written_argument(declared) {
            let shape = self.seen(declared, Seeing::own(None));
            self.within_written_bounds(shape, None);
        }
    }

    fn well_formed(&mut self, declared: &Declared) -> Option<Term> {
        let term = if let Ownership::Slot(variable) = declared.owner { Some(self.add(variable)) } else { None };
        if let Some((term, marked)) = term
            .zip(self.landmarks.class_mark.and_then(|_| facts_of(self.db, self.discipline, declared.ty).governed_by))
        {
            self.instance_of(marked, term);
        }
        for arg in &declared.args {
            let inner = self.well_formed(arg).filter(|&inner| self.variables[inner as usize].role != Role::Element);
            term.zip(inner).into_iter().for_each(|(term, inner)| self.relate(Rule::Nests, term, inner));
        }
        term
    }

    /// `this` is the class, and `supertype` is what its supertypes' arguments are found from.
    pub(super) fn override_pair(
        &mut self,
        class: ClassId,
        Override { method, overridden }: &Override,
        this: ShapeId,
        supertype: ShapeId,
    ) {
        let signatures =
            signature(self.db, self.discipline, method.id).zip(signature(self.db, self.discipline, overridden.id));
        let Some((own, promised)) = signatures.filter(|(own, _)| own.behaviour.is_none()) else { return };
        let key = method.id.key;
        let site = |place| Site::Override {
            class,
            place: if method.id.class == class { place } else { Place::Class },
            overridden: overridden.id,
        };
        self.at(site(Place::Receiver(key)), Why::Override);
        let receivers = [promised.receiver, own.receiver].map(|variable| variable.map(|variable| self.add(variable)));
        if let [Some(promised), Some(own)] = receivers {
            self.relate(Rule::ReceivesThis, promised, own);
        }
        let context = receivers[0].or(receivers[1]);
        let inherited =
            if method.id.class == class { SmallVec::new() } else { self.arguments_as(this, method.id.class) };
        let substitution = self.arguments_as(supertype, overridden.id.class);
        let here = Seeing { substitution: &inherited, ..Seeing::own(context) };
        let there = Seeing { substitution: &substitution, ..Seeing::own(context) };
        let fit = Fit::by(Rule::Subtype, context);
        for ((own, promised), index) in own.params.iter().zip(&promised.params).zip(0..) {
            let (own, promised) =
                (self.at(site(Place::Param(key, index)), Why::Override).seen(own, here), self.seen(promised, there));
            self.fit(promised, own, fit);
        }
        let (own, promised) = (
            self.at(site(Place::Result(key)), Why::Override).seen(&own.result, here),
            self.seen(&promised.result, there),
        );
        self.fit(own, promised, fit);
    }
}
