//! The effects of methods that state none: the least that covers their bodies and their overriders.

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::flow::{FrameId, Op};
use tenure_java::{BodyId, ClassId, Db, File, MethodId, Place, bodies_in, classes_in, functional_method, overrides};
use tenure_syntax::decl::{Member, Modifiers};

use super::Effects;
use super::events::{Action, BodyEffects, Event, Reach, body_effects};
use super::limits::Clause;
use crate::parametric::owner::Owner;
use crate::parametric::scope::Scope;
use crate::parametric::walk::{Proof, Walker};
use crate::parametric::{Cx, source_files};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    class: ClassId,
    member: Member,
    /// Without the overriders.
    is_exact: bool,
}

pub struct Inference<'db> {
    pub(super) cx: Cx<'db>,
    known: FxHashMap<Node, Effects>,
    dependents: FxHashMap<Node, FxHashSet<Node>>,
    stale: Vec<Node>,
}

/// For each method of the workspace, its direct overriders and the classes in which they are that.
#[salsa::tracked]
fn overriders(db: &dyn Db) -> FxHashMap<MethodId, Vec<(ClassId, MethodId)>> {
    let mut found = FxHashMap::<MethodId, Vec<_>>::default();
    for &class in source_files(db).flat_map(|file| classes_in(db, file)) {
        for pair in overrides(db, class).iter().filter(|pair| pair.overridden.id.class.outline(db).is_source) {
            found.entry(pair.overridden.id).or_default().push((class, pair.method.id));
        }
    }
    found
}

#[salsa::tracked(returns(deref))]
fn lambdas_in(db: &dyn Db, file: File) -> Vec<(MethodId, BodyId, FrameId)> {
    let of_body = |&body: &BodyId| {
        body.flows(db).flows.iter().filter_map(move |flow| match &flow.op {
            Op::Lambda { frame, implements: Some(method) } if method.id.class.outline(db).is_source => {
                Some((method.id, body, *frame))
            }
            _ => None,
        })
    };
    bodies_in(db, file).iter().flat_map(of_body).collect()
}

impl<'db> Inference<'db> {
    pub fn new(cx: Cx<'db>) -> Inference<'db> {
        Inference { cx, known: FxHashMap::default(), dependents: FxHashMap::default(), stale: Vec::new() }
    }

    /// In terms of the method's own owners.
    pub fn of(&mut self, method: MethodId, is_exact: bool) -> Effects {
        self.settled(Node { class: method.class, member: Member::Method(method.key), is_exact })
    }

    fn settled(&mut self, wanted: Node) -> Effects {
        self.current(wanted, None);
        while let Some(node) = self.stale.pop() {
            let (old, mut new) = (self.known[&node].clone(), self.known[&node].clone());
            self.grow(node, &mut new);
            if new != old {
                self.known.insert(node, new);
                self.stale.extend(self.dependents.get(&node).into_iter().flatten());
            }
        }
        self.known[&wanted].clone()
    }

    fn current(&mut self, node: Node, asker: Option<Node>) -> Effects {
        self.dependents.entry(node).or_default().extend(asker);
        let stale = &mut self.stale;
        self.known.entry(node).or_insert_with(|| (stale.push(node), Effects::default()).1).clone()
    }

    fn reaches<'b>(
        body: &'b BodyEffects,
        event: &Event,
        mut effects_of: impl FnMut(Node) -> Effects,
    ) -> Vec<(&'b Reach, bool)> {
        let mut touched = Vec::new();
        for action in &event.actions {
            match *action {
                Action::Touch(reach, writes) => touched.push((&body.reaches[reach], writes)),
                Action::Call { class, member, is_exact, ref images } => {
                    for (owner, writes) in effects_of(Node { class, member, is_exact }).iter() {
                        let image =
                            images.iter().find(|(formal, _)| *formal == owner).map_or(Some(0), |&(_, image)| image);
                        touched.extend(image.map(|reach| (&body.reaches[reach], writes)));
                    }
                }
            }
        }
        // The set of effects is the same whatever the order of inference; this makes their order so too.
        touched.sort_by_key(|&(reach, writes)| (!writes, &reach.description));
        touched
    }

    /// What an event reads and writes.
    pub(super) fn touched<'b>(&mut self, body: &'b BodyEffects, event: &Event) -> Vec<(&'b Reach, bool)> {
        Inference::reaches(body, event, |node| self.settled(node))
    }

    fn add_frame(
        &mut self,
        node: Node,
        body: BodyId,
        frame: FrameId,
        effects: &mut Effects,
        widen: impl Fn(&Reach) -> Owner,
    ) {
        let (db, found) = (self.cx.db, body_effects(self.cx.db, body, self.cx.policy));
        for event in found.events_within(db, body, frame) {
            if effects.writes.contains(&Owner::World) {
                return;
            }
            for (reach, writes) in Inference::reaches(found, event, |callee| self.current(callee, Some(node))) {
                effects.add(widen(reach), writes);
            }
        }
    }

    fn grow(&mut self, node: Node, effects: &mut Effects) {
        let (cx, db) = (self.cx, self.cx.db);
        let body = BodyId::containing(db, node.class, node.member).filter(|body| body.syntax(db).is_some());
        let frames = body.map_or(&[][..], |body| &body.flows(db).frames);
        let frame = frames
            .iter()
            .position(|frame| (frame.class, frame.member, frame.lambda) == (node.class, node.member, None));
        let code = body.zip(frame.map(|frame| FrameId(frame as u32)));
        let id = if let Member::Method(key) = node.member { Some(MethodId { class: node.class, key }) } else { None };
        if let Some(clause) = id.and_then(|id| Clause::of(Scope::of_place(cx, id.class, Place::Method(id.key)))) {
            let is_local = |(owner, _): (Owner, bool)| matches!(owner, Owner::Local(_) | Owner::Field(..));
            let stated = code
                .filter(|_| clause.effects.iter().any(is_local))
                .map(|(body, _)| &body_effects(db, body, cx.policy).stated);
            *effects = stated
                .and_then(|all| all.iter().find(|(method, _)| Some(*method) == id))
                .map_or(clause.effects, |(_, widened)| widened.clone());
            return;
        }
        if let Some((body, frame)) = code {
            self.add_frame(node, body, frame, effects, |reach| reach.widened);
        }
        let Some(method) = id.and_then(|id| id.get(db)) else { return };
        if method.modifiers.contains(Modifiers::NATIVE) {
            effects.add(Owner::World, true);
        }
        if node.is_exact || effects.writes.contains(&Owner::World) {
            return;
        }
        for (class, overrider) in
            overriders(db).get(&method.id).into_iter().flatten().filter_map(|&(class, id)| Some((class, id.get(db)?)))
        {
            let theirs = self.current(
                Node { class: overrider.id.class, member: Member::Method(overrider.id.key), is_exact: false },
                Some(node),
            );
            let walker = Walker::without_code(Scope {
                method: Some(overrider.id).filter(|id| id.class == class),
                ..Scope::of_class(cx, class)
            });
            let (inner, outer) =
                (walker.inherited(class, overrider, overrider), walker.inherited(class, method, overrider));
            let facts = walker.scope.facts();
            for (owner, writes) in theirs.iter().map(|(owner, writes)| (inner.owner(owner), writes)) {
                let formals = || {
                    outer
                        .owners
                        .iter()
                        .filter(|(formal, actual)| *actual != Owner::Free && !matches!(formal, Owner::Implicit(_)))
                };
                let covering =
                    || formals().find(|(_, actual)| walker.is_inside(owner, *actual, &facts) == Proof::Proved);
                let formal =
                    formals().find(|(_, actual)| *actual == owner).or_else(covering).filter(|_| owner != Owner::World);
                effects.add(formal.map_or(Owner::World, |&(formal, _)| formal), writes);
            }
        }
        if functional_method(db, node.class).is_some_and(|only| only.id == method.id) {
            for &(_, body, frame) in
                source_files(db).flat_map(|file| lambdas_in(db, file)).filter(|(id, ..)| *id == method.id)
            {
                let params = &body.flows(db)[frame].params;
                let param =
                    |reach: &Reach| params.iter().position(|&param| reach.outside.contains(&Owner::Local(param)));
                self.add_frame(node, body, frame, effects, |reach| {
                    param(reach).map_or(Owner::World, |at| Owner::Arg(method.id, at as u8))
                });
            }
        }
    }
}
