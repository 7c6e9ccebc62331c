//! Types with a term at each position, as the code at hand sees them.

use smallvec::SmallVec;
use tenure_java::flow::{Flows, Marked};
use tenure_java::{ClassId, MethodId, Ty, TyKind, is_subclass};
use tenure_solver::Set;
use tenure_syntax::{Position, Variance};

use super::{Generated, Spelled};
use crate::qualifiers::rules::{Role, Rule};
use crate::qualifiers::slots::{
    Declared, Ownership, Spot, Variable, class_slots, facts_of, inner_role, parts, signature, unwrapped,
};
use crate::qualifiers::unit::{Term, Why};

pub(crate) type ShapeId = u32;
/// Fits anywhere, and anything fits it.
pub(crate) const FREE: ShapeId = 0;

/// Cyclic bounds and supertypes are followed no further.
const MAX_STEPS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Shape {
    /// Only its class counts, or that it is an array or a type variable.
    pub ty: Ty,
    /// `None` if it has no owner.
    pub term: Option<Term>,
    pub variance: Option<Variance>,
    pub args: SmallVec<[ShapeId; 2]>,
    /// Set for `this` and for the enclosing instances, through which nothing is lost.
    pub own: Option<View>,
    pub is_function: bool,
}

impl Shape {
    pub fn free() -> Shape {
        Shape::new(Ty::unknown(), None, SmallVec::new())
    }

    pub fn new(ty: Ty, term: Option<Term>, args: SmallVec<[ShapeId; 2]>) -> Shape {
        Shape { ty, term, variance: None, args, own: None, is_function: false }
    }

    pub fn class(&self) -> Option<ClassId> {
        self.ty.as_class().map(|(class, _)| class)
    }
}

/// From where a declared type is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// From inside, with the qualifier of `this` if there is one.
    Own(Option<Term>),
    /// From an inner class, with its [`Role::Enclosing`].
    Outer(Term),
    /// Through a receiver, by one of the rules of adaptation.
    Through(Term, Rule),
}

/// What the positions of a library's type stand for.
#[derive(Clone, Copy)]
pub(super) enum Library {
    Nothing,
    Declared(Set),
    Fresh,
}

/// Type variables, and the shapes in their place.
pub(super) type Substitution = SmallVec<[(Ty, ShapeId); 4]>;

#[derive(Clone, Copy)]
pub(super) struct Seeing<'a> {
    pub view: View,
    /// The receiver's qualifier, against which a library's types are adapted even from inside.
    pub receiver: Option<Term>,
    pub substitution: &'a [(Ty, ShapeId)],
    /// For the outermost position, and for those inside.
    pub library: [Library; 2],
}

impl Seeing<'_> {
    pub fn own(this: Option<Term>) -> Seeing<'static> {
        Seeing { view: View::Own(this), receiver: this, substitution: &[], library: [Library::Nothing; 2] }
    }
}

/// A type in a body, and what may be written on it.
pub(super) struct Spelling<'a> {
    pub flows: &'a Flows,
    pub on: Marked,
    pub this: Option<Term>,
    /// Whether the outermost position takes the default, and whether those inside do.
    pub takes_default: [bool; 2],
}

impl<'db> Generated<'db> {
    pub(super) fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id as usize]
    }

    pub(super) fn keep(&mut self, shape: Shape) -> ShapeId {
        if shape.term.is_none()
            && shape.args.is_empty()
            && shape.own.is_none()
            && !matches!(shape.ty.kind(), TyKind::Var(_))
        {
            return FREE;
        }
        self.shapes.push(shape);
        self.shapes.len() as ShapeId - 1
    }

    pub(super) fn adapt(&mut self, view: View, declared: Term) -> Term {
        match view {
            View::Own(None) => declared,
            View::Own(Some(this)) => self.apply(Rule::AdaptOwn, this, declared),
            View::Outer(place) => self.apply(Rule::AdaptOuter, place, declared),
            View::Through(receiver, rule) => self.apply(rule, receiver, declared),
        }
    }

    /// A declared type, adapted and with its type variables substituted.
    pub(super) fn seen(&mut self, declared: &Declared, seeing: Seeing<'_>) -> ShapeId {
        self.seen_within(declared, seeing, None)
    }

    /// `member` is set inside a type, to the declared outermost qualifier if that is seen from outside.
    fn seen_within(&mut self, declared: &Declared, seeing: Seeing<'_>, member: Option<Option<Term>>) -> ShapeId {
        if let Some(&(_, argument)) = seeing.substitution.iter().find(|&&(var, _)| var == declared.ty) {
            let argument = self.substituted(argument, declared.variance, member.is_none());
            return self.under_member(argument, member.flatten());
        }
        let (mut term, mut outermost) = (None, None);
        match (declared.owner, seeing.library[usize::from(member.is_some())]) {
            (Ownership::Slot(variable), _) => {
                let slot = self.add(variable);
                outermost = matches!(seeing.view, View::Through(..)).then_some(slot);
                term = Some(self.adapt(seeing.view, slot));
            }
            (Ownership::Library, Library::Declared(choices)) => {
                let rule = if let View::Through(_, rule) = seeing.view { rule } else { Rule::Adapt };
                let assumed = self.among(choices, 0, Role::Seen);
                term = seeing.receiver.map(|receiver| self.apply(rule, receiver, assumed));
            }
            (Ownership::Library, Library::Fresh) => term = Some(self.fresh(Role::Fresh)),
            _ => {}
        }
        if let (Some(Some(member)), Some(nested)) = (member, term) {
            term = Some(self.apply(Rule::AdaptNested, member, nested));
        }
        let through_array = term.filter(|_| self.landmarks.elements_through_array && declared.ty.element().is_some());
        let inside = through_array.map_or(seeing, |array| Seeing {
            view: View::Through(array, Rule::Adapt),
            receiver: Some(array),
            ..seeing
        });
        let args =
            declared.args.iter().map(|arg| self.seen_within(arg, inside, Some(member.unwrap_or(outermost)))).collect();
        self.keep(Shape { variance: declared.variance, ..Shape::new(declared.ty, term, args) })
    }

    fn under_member(&mut self, argument: ShapeId, member: Option<Term>) -> ShapeId {
        let (Some(member), Some(term), true) = (member, self.shape(argument).term, self.has(Rule::AdaptNested)) else {
            return argument;
        };
        let term = Some(self.apply(Rule::AdaptNested, member, term));
        self.keep(Shape { term, ..self.shape(argument).clone() })
    }

    fn substituted(&mut self, argument: ShapeId, variance: Option<Variance>, is_outermost: bool) -> ShapeId {
        match (self.shape(argument).variance, variance) {
            _ if argument == FREE || is_outermost => argument,
            (Some(Variance::Super), Some(Variance::Extends)) => FREE,
            (own, Some(variance)) if own != Some(variance) => {
                self.keep(Shape { variance: Some(variance), ..self.shape(argument).clone() })
            }
            _ => argument,
        }
    }

    /// What is read from a position: nothing is known of what comes out of a `? super`.
    pub(super) fn produced(&self, shape: ShapeId) -> ShapeId {
        if self.shape(shape).variance == Some(Variance::Super) { FREE } else { shape }
    }

    /// A shape for a type that nobody can annotate.
    pub(super) fn inferred(&mut self, ty: Ty, role: Role) -> ShapeId {
        self.instantiate(ty, role, None, None, None)
    }

    pub(super) fn spelled_shape(&mut self, ty: Ty, role: Role, spelling: &Spelling<'_>) -> ShapeId {
        self.instantiate(ty, role, Some(spelling), Some(Position::TOP), None)
    }

    fn instantiate(
        &mut self,
        ty: Ty,
        role: Role,
        spelling: Option<&Spelling<'_>>,
        position: Option<Position>,
        array: Option<Term>,
    ) -> ShapeId {
        let (variance, ty) = unwrapped(ty);
        let facts = facts_of(self.db, self.discipline, ty);
        let term = facts.has_owner.then(|| {
            let term = match spelling.zip(position) {
                Some((spelling, position)) => self.spelled_term(spelling, position, role, facts.marked.is_some()),
                // No type is written here that `@I` could stand in, so the term itself may be what `@I` comes to.
                None if self.has(Rule::AdaptOwn) => self.fresh(Role::Fresh),
                None => self.fresh(role),
            };
            array.map_or(term, |array| self.because(Why::Declaration, |this| this.apply(Rule::Adapt, array, term)))
        });
        if let (Some(term), Some(marked)) = (term, facts.governed_by) {
            self.because(Why::Nesting, |this| this.instance_of(marked, term));
        }
        let role = inner_role(self.discipline, ty, role);
        let mut args = SmallVec::new();
        for (index, part) in parts(&ty).into_iter().enumerate() {
            // Nothing is written on a bare `?`, nor on the arguments of the enclosing instance, so they have no default.
            let is_of_outer = |(class, _): (ClassId, _)| index >= class.outline(self.db).own_params;
            let unwritten = spelling
                .filter(|spelling| spelling.takes_default[1])
                .filter(|_| part.kind() == TyKind::Wildcard(None) || ty.as_class().is_some_and(is_of_outer))
                .map(|spelling| Spelling { takes_default: [false; 2], ..*spelling });
            let arg = self.instantiate(
                part,
                role,
                unwritten.as_ref().or(spelling),
                position.and_then(|position| position.child(index)),
                term.filter(|_| role == Role::Element),
            );
            if let (Some(term), Some(inner), Some(_)) = (term, self.shape(arg).term, spelling) {
                self.because(Why::Nesting, |this| this.relate(Rule::Nests, term, inner));
            }
            args.push(arg);
        }
        self.keep(Shape { variance, ..Shape::new(ty, term, args) })
    }

    fn spelled_term(&mut self, spelling: &Spelling<'_>, position: Position, role: Role, of_marked_class: bool) -> Term {
        let marks = spelling.flows.marks_on(spelling.on).filter(|mark| mark.position == position).collect();
        let takes_default = spelling.takes_default[usize::from(position != Position::TOP)];
        let variable = Variable::new(
            self.db,
            self.discipline,
            Spot { role, is_static: self.is_static, takes_default, of_marked_class, marks },
        );
        let term = self.add(variable);
        self.spelled.push(Spelled { on: spelling.on, position, term });
        let view = View::Own(spelling.this);
        self.because(Why::Declaration, |this| this.adapt(view, term))
    }

    /// Holds a reference to what the annotation on its class says.
    pub(super) fn instance_of(&mut self, class: ClassId, term: Term) {
        if let Some(variable) = class_slots(self.db, self.discipline, class).class {
            let (class, instance) = (self.add(variable), self.variables[term as usize]);
            self.relate(Rule::OfClass, class, term);
            // `@I` could come to mean mutable.
            if let Some(borrowed) = self
                .rules
                .meaning("I", Role::Local)
                .filter(|_| !instance.is_written() && instance.role != Role::Receiver && instance.role != Role::Seen)
            {
                self.restrict(term, instance.domain - borrowed, None);
            }
        }
    }

    /// A type variable's bound, and any other shape itself.
    pub(super) fn bounded(&mut self, mut shape: ShapeId, this: Option<Term>) -> ShapeId {
        for _ in 0..MAX_STEPS {
            let TyKind::Var(var) = self.shape(shape).ty.kind() else { return shape };
            let bounds = match var.method {
                Some(key) => signature(self.db, self.discipline, MethodId { class: var.class, key })
                    .map_or(&[][..], |signature| &signature.bounds),
                None => &class_slots(self.db, self.discipline, var.class).bounds,
            };
            let Some(bound) = bounds.get(usize::from(var.index)) else { break };
            shape = self.because(Why::Declaration, |generated| generated.seen(bound, Seeing::own(this)));
        }
        FREE
    }

    /// How the members of `shape` are seen. A value has no qualifier to see them through, so it gets a context.
    pub(super) fn view_of(&mut self, shape: ShapeId, rule: Rule) -> (View, Option<Term>) {
        match *self.shape(shape) {
            Shape { own: Some(view), term, .. } => (view, term),
            Shape { term, .. } => {
                let receiver = term.unwrap_or_else(|| self.fresh(Role::Context));
                (View::Through(receiver, rule), Some(receiver))
            }
        }
    }

    /// Exceptions belong to the world, so the members of the workspace's own are seen as static fields are.
    pub(super) fn or_world(&mut self, receiver: ShapeId, holder: ClassId) -> ShapeId {
        if receiver != FREE || !holder.outline(self.db).is_source || !crate::model::is_exception(self.db, holder) {
            return receiver;
        }
        let world = self.constant(self.landmarks.world);
        self.keep(Shape::new(Ty::class(holder, &[]), Some(world), SmallVec::new()))
    }

    /// The type variables of `target`, a supertype of `shape`, with their arguments. All are free if it is raw.
    pub(super) fn arguments_as(&mut self, shape: ShapeId, target: ClassId) -> Substitution {
        let (db, params) = (self.db, &class_slots(self.db, self.discipline, target).params);
        let mut args = self.shape(shape).args.clone();
        let mut class = self.shape(shape).class().filter(|_| !params.is_empty());
        for _ in 0..MAX_STEPS {
            let Some(current) = class.filter(|&current| current != target) else { break };
            let slots = class_slots(db, self.discipline, current);
            let leads_there = |supertype: &&Declared| {
                supertype.ty.as_class().is_some_and(|(class, _)| is_subclass(db, class, target))
            };
            let next = slots.supertypes.iter().find(leads_there);
            class = next.and_then(|supertype| Some(supertype.ty.as_class()?.0));
            let substitution: Substitution =
                slots.params.iter().copied().zip(args.iter().copied().chain(std::iter::repeat(FREE))).collect();
            let (view, receiver) = self.view_of(shape, Rule::Adapt);
            let seeing = Seeing {
                view,
                receiver,
                substitution: &substitution,
                library: [Library::Declared(self.landmarks.library); 2],
            };
            let declared = next.map_or(&[][..], |supertype| &supertype.args);
            args = self.because(Why::Access, |this| {
                declared.iter().map(|arg| this.seen_within(arg, seeing, Some(None))).collect()
            });
        }
        let found = args.into_iter().filter(|_| class == Some(target)).chain(std::iter::repeat(FREE));
        params.iter().copied().zip(found).collect()
    }
}
