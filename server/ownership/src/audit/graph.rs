//! The uses of the whole workspace, and the ways into and out of a field.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, ClassId, Db, Field, Method, MethodId, TyKind, classes_in, overrides};

use super::conditions::Flags;
use super::mutability::{is_buffer, is_cursor, is_getter, is_mutable, is_mutable_as, is_view_by_contract, lets_change};
use super::state::From;
use super::uses::{To, Use};
use crate::purity::{self, Roots};
use crate::{model, sources, wording};

/// No way passes through more methods than this.
const MAX_STEPS: usize = 6;
/// How many calls down a change of an argument is looked for.
const MAX_CALLS: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub body: BodyId,
    pub flow: FlowId,
    pub message: &'static str,
}

/// A method that hands the field's object out, or that takes it in through `param`.
#[derive(Clone)]
pub(super) struct Way {
    pub method: Arc<Method>,
    pub param: Option<u16>,
    pub is_view: bool,
    /// The method's flags without which the object is copied.
    needs: Flags,
    pub steps: Vec<Step>,
}

type Found<'db> = (BodyId, &'db Use);

pub(super) struct Graph<'db> {
    db: &'db dyn Db,
    from: FxHashMap<From, Vec<Found<'db>>>,
    to: FxHashMap<To, Vec<Found<'db>>>,
    returns: FxHashMap<MethodId, Vec<Found<'db>>>,
    /// How many methods with a body override each method.
    overriders: FxHashMap<MethodId, usize>,
}

impl<'db> Graph<'db> {
    pub fn new(db: &'db dyn Db, bodies: impl Iterator<Item = &'db (BodyId, Vec<Use>)>) -> Graph<'db> {
        let (from, to, returns, overriders) = Default::default();
        let mut graph = Graph { db, from, to, returns, overriders };
        for pair in sources(db).iter().flat_map(|&file| classes_in(db, file)).flat_map(|&class| overrides(db, class)) {
            *graph.overriders.entry(pair.overridden.id).or_default() += usize::from(!pair.method.is_abstract());
        }
        for &(body, ref uses) in bodies {
            for each in uses {
                if each.origin.from != From::New {
                    graph.from.entry(each.origin.from).or_default().push((body, each));
                }
                match (each.to, &each.method) {
                    (To::OwnField(_) | To::Argument { .. }, _) => {
                        graph.to.entry(each.to).or_default().push((body, each))
                    }
                    (To::Return, Some(method)) => graph.returns.entry(method.id).or_default().push((body, each)),
                    _ => {}
                }
            }
        }
        graph
    }

    fn uses_of(&self, from: From) -> &[Found<'db>] {
        self.from.get(&from).map_or(&[], Vec::as_slice)
    }

    fn sent_to(&self, to: To) -> &[Found<'db>] {
        self.to.get(&to).map_or(&[], Vec::as_slice)
    }

    /// The method, and the abstract ones that only it implements: a call of any of them is known to run it.
    fn names_of(&self, method: MethodId) -> Vec<MethodId> {
        let overridden = overrides(self.db, method.class).iter().filter(|pair| pair.method.id == method);
        let only_here = overridden.map(|pair| &pair.overridden).filter(|overridden| {
            let class = overridden.id.class;
            overridden.is_abstract()
                && self.overriders.get(&overridden.id) == Some(&1)
                && class.outline(self.db).is_source
                && !model::has_entry(self.db, class)
        });
        [method].into_iter().chain(only_here.map(|overridden| overridden.id)).collect()
    }

    /// Whether the use is of a new object that can be changed. One that is made around `this`, such as a cached
    /// `keySet`, is a way to use its holder and has no state of its own.
    fn is_new_state(&self, field: &Field, (body, each): Found<'_>) -> bool {
        let (From::New, Some(flow), flows) = (each.origin.from, each.origin.at, body.flows(self.db)) else {
            return false;
        };
        let Op::New(new) = &flows[flow].op else { return is_mutable(self.db, flows[flow].ty) };
        let mut given = new.outer.iter().chain(new.constructor.iter().flat_map(|call| &call.args));
        !given.any(|&value| matches!(flows[value].op, Op::This(_))) && is_mutable_as(self.db, flows[flow].ty, field.ty)
    }

    /// Whether the field is seen to hold something that can be changed, and that is not just a collaborator.
    pub fn holds_mutable_state(&self, field: &Field) -> bool {
        let mut waiting = self.sent_to(To::OwnField(field.id)).to_vec();
        waiting.retain(|(_, store)| store.origin.from != From::OwnField(field.id));
        if !model::is_data(self.db, field.ty) {
            waiting.retain(|(_, store)| store.origin.at.is_none() || !matches!(store.origin.from, From::OwnField(_)));
            let is_allocated = |&(body, store): &Found<'_>| {
                store.origin.at.is_some_and(|flow| matches!(body.flows(self.db)[flow].op, Op::New(_)))
            };
            return waiting.iter().all(is_allocated) && waiting.iter().any(|&store| self.is_new_state(field, store));
        }
        let (mut seen, mut waiting) = (FxHashSet::default(), Vec::from_iter(waiting.into_iter().map(|it| (it, false))));
        while let Some(((body, each), is_in_callee)) = waiting.pop().filter(|_| seen.len() < 100) {
            match each.origin.from {
                From::New if self.is_new_state(field, (body, each)) => return true,
                _ if field.ty.element().is_some() => return true,
                // What a callee gives back of its arguments depends on the call.
                From::Param(..) if is_in_callee => {}
                from if !seen.insert(from) => {}
                From::Param(method, _) if method.get(self.db).is_some_and(|it| wording::is_exposed(self.db, it)) => {
                    return true;
                }
                From::Param(method, index) => {
                    let given = [true, false].map(|of_this| self.sent_to(To::Argument { method, index, of_this }));
                    waiting.extend(given.into_iter().flatten().map(|&it| (it, false)));
                }
                From::Result { method, .. }
                    if method.get(self.db).is_some_and(|it| model::is_data(self.db, it.result)) =>
                {
                    waiting.extend(self.returns.get(&method).into_iter().flatten().map(|&it| (it, true)))
                }
                From::Result { .. } | From::OwnField(_) | From::Given(..) | From::New => {}
            }
        }
        false
    }

    pub fn ways_out(&self, field: &Field) -> Vec<Way> {
        let (db, mut ways) = (self.db, Vec::<Way>::new());
        let mut sources = vec![(From::OwnField(field.id), None::<Way>)];
        while let Some((from, before)) = sources.pop() {
            let (steps, needs, is_view) = before.map(|way| (way.steps, way.needs, way.is_view)).unwrap_or_default();
            let returned = self.uses_of(from).iter().filter(|(_, each)| each.to == To::Return);
            for &(body, each) in returned.filter(|(_, each)| needs.allows(each.from_call) && steps.len() < MAX_STEPS) {
                let Some(method) = &each.method else { continue };
                if let Some(known) = ways.iter_mut().find(|way| way.method.id == method.id) {
                    known.needs = known.needs.or(each.origin.needs);
                } else if lets_change(db, field.ty, method.result) && !is_view_by_contract(db, method) {
                    let steps = [&steps[..], &[Step { body, flow: each.flow, message: "handed out here" }]].concat();
                    let (is_view, needs) = (is_view || each.origin.is_view, each.origin.needs);
                    ways.push(Way { method: method.clone(), param: None, is_view, needs, steps });
                    sources.push((From::Result { method: method.id, of_this: true }, ways.last().cloned()));
                }
            }
        }
        ways
    }

    pub fn ways_in(&self, field: &Field) -> Vec<Way> {
        let mut ways: Vec<Way> = Vec::new();
        let is_state = model::is_data(self.db, field.ty) && !is_cursor(self.db, field.id.class);
        let mut targets = Vec::from_iter(is_state.then_some((To::OwnField(field.id), None::<Way>)));
        while let Some((to, after)) = targets.pop() {
            let (later, needs, is_view) = after.map(|way| (way.steps, way.needs, way.is_view)).unwrap_or_default();
            for &(body, each) in self.sent_to(to).iter().filter(|(_, each)| needs.allows(each.to_call)) {
                let (From::Param(id, index), true) = (each.origin.from, later.len() < MAX_STEPS) else { continue };
                let Some(method) =
                    id.get(self.db).filter(|_| ways.iter().all(|way| (way.method.id, way.param) != (id, Some(index))))
                else {
                    continue;
                };
                let message = if later.is_empty() { "kept here" } else { "passed on here" };
                let steps = [&[Step { body, flow: each.flow, message }], &later[..]].concat();
                let (is_view, needs) = (is_view || each.origin.is_view, each.origin.needs);
                ways.push(Way { method: method.clone(), param: Some(index), is_view, needs, steps });
                targets.push((To::Argument { method: id, index, of_this: true }, ways.last().cloned()));
            }
        }
        ways
    }

    /// An argument counts as changed only if the change can be shown, no more than `calls` methods down.
    fn changes(&self, each: &Use, calls: usize) -> bool {
        match each.to {
            To::Change => true,
            To::Receiver(method) => {
                let summary = purity::summaries(self.db).get(&method);
                method
                    .get(self.db)
                    .is_some_and(|declared| !purity::is_excused(self.db, declared) && !is_getter(declared))
                    && summary.is_some_and(|summary| summary.changes.meets(Roots::at(0, 0) | Roots::at(0, 1)))
            }
            To::Argument { method, index, .. } => {
                let mut inner = self.uses_of(From::Param(method, index)).iter();
                calls > 0
                    && inner.any(|(_, inner)| inner.origin.needs.allows(each.to_call) && self.changes(inner, calls - 1))
            }
            To::Return | To::OwnField(_) => false,
        }
    }

    /// A change of what `from` gives, there or after it has been stored or handed on.
    fn change_of(&self, from: From, needs: Flags, is_stranger: &impl Fn(BodyId) -> bool, depth: usize) -> Option<Step> {
        // A field that the same body has just filled holds what it was filled with.
        let is_refilled = |each: &Use| matches!(from, From::OwnField(_)) && each.origin.at.is_some();
        let found = || {
            let possible =
                self.uses_of(from).iter().filter(|(_, each)| needs.allows(each.from_call) && !is_refilled(each));
            possible.filter(|&&(body, _)| is_stranger(body))
        };
        let is_given = matches!(from, From::Given(..));
        let message = if is_given { "changed here, after it was handed in" } else { "changed here" };
        let direct = found().find(|(_, each)| self.changes(each, MAX_CALLS));
        direct.map(|&(body, each)| Step { body, flow: each.flow, message }).or_else(|| {
            found().filter(|_| depth < 2 && !is_given).find_map(|(_, each)| match (each.to, &each.method) {
                (To::OwnField(field), _) => {
                    self.change_of(From::OwnField(field), Flags::default(), is_stranger, depth + 1)
                }
                // What a generic method gives depends on its caller.
                (To::Return, Some(method)) if !matches!(method.result.kind(), TyKind::Var(_)) => {
                    [true, false].iter().find_map(|&of_this| {
                        self.change_of(
                            From::Result { method: method.id, of_this },
                            each.origin.needs,
                            is_stranger,
                            depth + 1,
                        )
                    })
                }
                _ => None,
            })
        })
    }

    pub fn changed_outside<'w>(&self, field: &Field, ways: impl Iterator<Item = &'w Way>) -> Option<(&'w Way, Step)> {
        let outermost = |class: ClassId| class.enclosing(self.db).last();
        let is_stranger = |body: BodyId| outermost(body.class(self.db)) != outermost(field.id.class);
        let ways = ways.filter(|way| !(way.is_view && is_buffer(self.db, field.ty)));
        let mut named = ways.flat_map(|way| self.names_of(way.method.id).into_iter().map(move |method| (way, method)));
        named.find_map(|(way, method)| {
            let from = way.param.map_or(From::Result { method, of_this: false }, |index| From::Given(method, index));
            Some((way, self.change_of(from, way.needs, &is_stranger, 0)?))
        })
    }
}
