//! The uses of the whole workspace, and the ways into and out of a field.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, ClassId, Db, Field, Method, MethodId, bodies_in, overrides};

use super::uses::{From, To, Use, uses};
use crate::model::Gives;
use crate::purity::{self, Roots};
use crate::{model, sources, wording};

/// No way passes through more methods than this.
const MAX_STEPS: usize = 6;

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
    pub steps: Vec<Step>,
}

type Found<'db> = (BodyId, &'db Use);

pub(super) struct Graph<'db> {
    db: &'db dyn Db,
    from: FxHashMap<From, Vec<Found<'db>>>,
    to: FxHashMap<To, Vec<Found<'db>>>,
    returns: FxHashMap<MethodId, Vec<Found<'db>>>,
}

impl<'db> Graph<'db> {
    pub fn new(db: &'db dyn Db) -> Graph<'db> {
        let mut graph =
            Graph { db, from: FxHashMap::default(), to: FxHashMap::default(), returns: FxHashMap::default() };
        for &body in sources(db).iter().flat_map(|&file| bodies_in(db, file)) {
            for each in uses(db, body, ()) {
                if !matches!(each.from, From::New(_)) {
                    graph.from.entry(each.from).or_default().push((body, each));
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

    /// The method and those that it overrides, any of which a call may name.
    fn names_of(&self, method: MethodId) -> Vec<MethodId> {
        let overridden = overrides(self.db, method.class)
            .iter()
            .filter(|pair| pair.method.id == method)
            .map(|pair| pair.overridden.id);
        [method]
            .into_iter()
            .chain(overridden.filter(|id| id.class.outline(self.db).is_source && !model::has_entry(self.db, id.class)))
            .collect()
    }

    /// As in `names = new ArrayList<>(); …; names = List.copyOf(names);`.
    fn is_frozen_later(&self, field: &Field, (body, store): Found<'_>) -> bool {
        let flows = body.flows(self.db);
        flows.flows[store.flow.0 as usize + 1..].iter().any(|flow| match &flow.op {
            Op::Write(access, value) if access.field.id == field.id => wording::call_at(flows, *value)
                .and_then(|call| model::modelled(self.db, call.method.id))
                .is_some_and(|behaviour| matches!(behaviour.result, Gives::Immutable | Gives::ReadOnlyView)),
            _ => false,
        })
    }

    /// An object that is made around `this`, such as a cached `keySet`, is a way to use the holder and not its state.
    fn is_facade(&self, (body, store): Found<'_>) -> bool {
        let (From::New(flow), flows) = (store.from, body.flows(self.db)) else { return false };
        let Op::New(new) = &flows[flow].op else { return false };
        let mut given = new.outer.iter().chain(new.constructor.iter().flat_map(|call| &call.args));
        given.any(|&value| matches!(flows[value].op, Op::This(_)))
    }

    /// Whether the field is seen to hold something that can be changed, and that is not just a collaborator.
    pub fn holds_mutable_state(&self, field: &Field) -> bool {
        let is_data = model::is_data(self.db, field.ty);
        let mut waiting = self.sent_to(To::OwnField(field.id)).to_vec();
        waiting.retain(|&store| !self.is_frozen_later(field, store) && !self.is_facade(store));
        if !is_data {
            let is_made_here = |&(body, store): &Found<'_>| matches!(store.from, From::New(flow) if matches!(body.flows(self.db)[flow].op, Op::New(_)));
            return !waiting.is_empty() && waiting.iter().all(is_made_here);
        }
        let mut seen = FxHashSet::default();
        while let Some((body, each)) = waiting.pop().filter(|_| seen.len() < 100) {
            match each.from {
                From::New(flow) if super::is_mutable(self.db, body.flows(self.db)[flow].ty) => return true,
                _ if field.ty.element().is_some() => return true,
                from if !seen.insert(from) => {}
                From::Param(method, _)
                    if method.get(self.db).is_some_and(|method| wording::is_exposed(self.db, method)) =>
                {
                    return true;
                }
                From::Param(method, index) => waiting.extend(
                    [true, false].iter().flat_map(|&of_this| self.sent_to(To::Argument { method, index, of_this })),
                ),
                From::Result { method, .. } => waiting.extend(self.returns.get(&method).into_iter().flatten()),
                From::OwnField(_) | From::New(_) => {}
            }
        }
        false
    }

    /// Whether the method puts something else in the field, and so gives the old object away rather than sharing it.
    fn gives_away(&self, field: &Field, (body, returned): Found<'_>) -> bool {
        let all = uses(self.db, body, ());
        let flows = body.flows(self.db);
        let of_field = |flow: &tenure_java::flow::Flow| matches!(&flow.op, Op::Read(access) | Op::Write(access, _) if access.field.id == field.id);
        let Some((last, flow)) = flows.iter().take(returned.flow.0 as usize).filter(|(_, flow)| of_field(flow)).last()
        else {
            return false;
        };
        let is_returned_too =
            |store: &Use| all.iter().any(|each| each.flow == returned.flow && each.from == store.from);
        let is_literal_null = matches!(flow.op, Op::Write(_, FlowId::NULL));
        let stores: Vec<_> = all.iter().filter(|each| each.flow == last && each.to == To::OwnField(field.id)).collect();
        is_literal_null || !stores.is_empty() && !stores.into_iter().any(is_returned_too)
    }

    /// As in `return items.length == 0 ? items : items.clone();`.
    fn copies_unless_empty(&self, body: BodyId) -> bool {
        let has = |is_wanted: fn(&Op) -> bool| body.flows(self.db).flows.iter().any(|flow| is_wanted(&flow.op));
        has(|op| matches!(op, Op::Length { .. })) && has(|op| matches!(op, Op::CloneArray { .. }))
    }

    pub fn ways_out(&self, field: &Field) -> Vec<Way> {
        let mut ways: Vec<Way> = Vec::new();
        let mut sources = vec![(From::OwnField(field.id), Vec::new())];
        while let Some((from, steps)) = sources.pop() {
            for &(body, each) in self.uses_of(from).iter().filter(|(_, each)| each.to == To::Return) {
                let Some(method) =
                    each.method.as_ref().filter(|method| ways.iter().all(|way| way.method.id != method.id))
                else {
                    continue;
                };
                let result = method.result.upper(self.db);
                let is_seen_as_mutable = model::is_data(self.db, field.ty)
                    || result == tenure_java::Ty::object()
                    || super::is_mutable(self.db, result);
                let can_be_changed =
                    is_seen_as_mutable && !result.as_class().is_some_and(|(class, _)| is_read_only(class));
                if steps.len() < MAX_STEPS
                    && can_be_changed
                    && !self.copies_unless_empty(body)
                    && !(steps.is_empty() && self.gives_away(field, (body, each)))
                {
                    let steps = [&steps[..], &[Step { body, flow: each.flow, message: "handed out here" }]].concat();
                    sources.push((From::Result { method: method.id, of_this: true }, steps.clone()));
                    ways.push(Way { method: method.clone(), param: None, steps });
                }
            }
        }
        ways
    }

    pub fn ways_in(&self, field: &Field) -> Vec<Way> {
        let mut ways: Vec<Way> = Vec::new();
        let mut targets =
            if model::is_data(self.db, field.ty) { vec![(To::OwnField(field.id), Vec::new())] } else { Vec::new() };
        while let Some((to, later)) = targets.pop() {
            for &(body, each) in self.sent_to(to) {
                let (From::Param(id, index), true) = (each.from, later.len() < MAX_STEPS) else { continue };
                let Some(method) =
                    id.get(self.db).filter(|_| ways.iter().all(|way| (way.method.id, way.param) != (id, Some(index))))
                else {
                    continue;
                };
                let message = if later.is_empty() { "kept here" } else { "passed on here" };
                let steps = [&[Step { body, flow: each.flow, message }], &later[..]].concat();
                targets.push((To::Argument { method: id, index, of_this: true }, steps.clone()));
                ways.push(Way { method: method.clone(), param: Some(index), steps });
            }
        }
        ways
    }

    fn changes(&self, each: &Use) -> bool {
        self.changes_within(each, 3)
    }

    /// An argument counts as changed only if the change can be shown, no more than `calls` methods down.
    fn changes_within(&self, each: &Use, calls: usize) -> bool {
        match each.to {
            To::Change => true,
            To::Receiver(method) => {
                let summary = purity::summaries(self.db).get(&method);
                method.get(self.db).is_some_and(|declared| !purity::is_excused(self.db, declared))
                    && summary.is_some_and(|summary| summary.changes.meets(Roots::at(0, 0) | Roots::at(0, 1)))
            }
            To::Argument { method, index, .. } => {
                calls > 0
                    && self
                        .uses_of(From::Param(method, index))
                        .iter()
                        .any(|(_, inner)| self.changes_within(inner, calls - 1))
            }
            To::Return | To::OwnField(_) => false,
        }
    }

    /// A change of what `from` gives, there or after it has been stored or handed on.
    fn change_of(&self, from: From, is_stranger: &impl Fn(BodyId) -> bool, depth: usize) -> Option<Step> {
        let found = || self.uses_of(from).iter().filter(|&&(body, _)| is_stranger(body));
        let direct = found().find(|(_, each)| self.changes(each)).map(|&(body, each)| Step {
            body,
            flow: each.flow,
            message: "changed here",
        });
        direct.or_else(|| {
            found().filter(|_| depth < 2).find_map(|(_, each)| match (each.to, &each.method) {
                (To::OwnField(field), _) => self.change_of(From::OwnField(field), is_stranger, depth + 1),
                (To::Return, Some(method)) => [true, false].iter().find_map(|&of_this| {
                    self.change_of(From::Result { method: method.id, of_this }, is_stranger, depth + 1)
                }),
                _ => None,
            })
        })
    }

    pub fn changed_outside<'w>(
        &self,
        field: &Field,
        ways_in: &'w [Way],
        ways_out: &'w [Way],
    ) -> Option<(&'w Way, Step)> {
        let db = self.db;
        let outermost = |class: ClassId| class.enclosing(db).last();
        let is_stranger = |body: BodyId| outermost(body.class(db)) != outermost(field.id.class);
        let after_getting = |way: &Way| {
            self.names_of(way.method.id)
                .into_iter()
                .find_map(|method| self.change_of(From::Result { method, of_this: false }, &is_stranger, 0))
        };
        let after_giving = |way: &Way| {
            let calls = self.names_of(way.method.id).into_iter().flat_map(|method| {
                self.sent_to(To::Argument { method, index: way.param.unwrap_or_default(), of_this: false })
            });
            calls.filter(|&&(body, _)| is_stranger(body)).find_map(|&(body, given)| {
                let later = uses(db, body, ()).iter().find(|each| {
                    each.from == given.from
                        && each.flow > given.flow
                        && !matches!(each.from, From::Result { .. })
                        && self.changes(each)
                });
                later.map(|each| Step { body, flow: each.flow, message: "changed here, after it was handed in" })
            })
        };
        let out = ways_out.iter().find_map(|way| Some((way, after_getting(way)?)));
        out.or_else(|| ways_in.iter().find_map(|way| Some((way, after_giving(way)?))))
    }
}

/// Types through which mutable data can only be read.
fn is_read_only(class: ClassId) -> bool {
    ["java.lang.CharSequence", "java.lang.Number", "java.util.Enumeration", "java.util.Spliterator"]
        .contains(&class.binary_name())
}
