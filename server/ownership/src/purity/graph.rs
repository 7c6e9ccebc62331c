//! The fixpoint over the call graph, kept from one edit to the next.
//!
//! Each node remembers when its summary grew. After an edit, a growth stays only if the node's code still derives it
//! from what its inputs were at that moment. What is left is part of the new least fixpoint and grows to all of it, so
//! the result does not depend on the history of edits, and an edit costs as much as the summaries that it changes.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenure_java::ClassId;
use tenure_syntax::decl::Member;

use super::Summary;
use super::code::{Code, WorkspaceCode};
use super::evaluate::Scratch;
use super::program::Callee;

type Moment = u64;

#[derive(Default)]
struct Node {
    code: Option<Arc<Code>>,
    /// The nodes of the program's callees, and then of the overriders.
    inputs: Vec<u32>,
    readers: SmallVec<[u32; 4]>,
    growth: SmallVec<[(Moment, Summary); 1]>,
    is_queued: bool,
    is_doubted: bool,
}

impl Node {
    fn summary_before(&self, moment: Moment) -> Summary {
        self.growth.iter().rfind(|&&(grew, _)| grew < moment).map(|&(_, summary)| summary).unwrap_or_default()
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    files: WorkspaceCode,
    code: FxHashMap<(ClassId, Member), Arc<Code>>,
    nodes: Vec<Node>,
    index: FxHashMap<Callee, u32>,
    /// Nodes whose summaries may be too large, and those whose summaries may be too small.
    doubted: VecDeque<u32>,
    queue: VecDeque<u32>,
    now: Moment,
    scratch: Scratch,
    inputs: Vec<Summary>,
}

impl Graph {
    pub(super) fn update(&mut self, files: &WorkspaceCode) {
        if Arc::ptr_eq(&self.files, files) {
            return;
        }
        let before = std::mem::replace(&mut self.files, files.clone());
        let differing = |of: &WorkspaceCode, from: &WorkspaceCode| {
            let files = of.iter().filter(|(file, code)| from.get(file).is_none_or(|other| !Arc::ptr_eq(code, other)));
            files.flat_map(|(_, code)| code.iter()).map(|(&key, code)| (key, code.clone())).collect::<Vec<_>>()
        };
        let (gone, come) = (differing(&before, files), differing(files, &before));
        gone.iter().for_each(|(key, _)| drop(self.code.remove(key)));
        self.code.extend(come.iter().cloned());
        for &((class, member), _) in gone.iter().chain(&come) {
            for callee in [false, true].map(|is_exact| Callee { class, member, is_exact }) {
                let Some(&node) = self.index.get(&callee) else { continue };
                let code = self.code.get(&(class, member)).cloned();
                if std::mem::replace(&mut self.nodes[node as usize].code, code.clone()) != code {
                    for input in std::mem::take(&mut self.nodes[node as usize].inputs) {
                        self.nodes[input as usize].readers.retain(|reader| *reader != node);
                    }
                    self.link(node, callee);
                    self.doubt(node);
                }
            }
        }
    }

    pub(super) fn has(&self, callee: Callee) -> bool {
        self.code.contains_key(&(callee.class, callee.member))
    }

    pub(super) fn last_known(&self, callee: Callee) -> Summary {
        self.index.get(&callee).map(|&node| self.nodes[node as usize].summary_before(Moment::MAX)).unwrap_or_default()
    }

    /// `pause` is called often, at moments when it may unwind: the next question takes the work up again.
    pub(super) fn summary(&mut self, callee: Callee, pause: impl Fn()) -> Summary {
        let (node, is_new) = self.node(callee);
        if is_new {
            self.link(node, callee);
        }
        while !(self.doubted.is_empty() && self.queue.is_empty()) {
            pause();
            if let Some(doubted) = self.doubted.pop_front() {
                self.derive_again(doubted);
            } else if let Some(queued) = self.queue.pop_front() {
                self.grow(queued);
            }
        }
        self.nodes[node as usize].summary_before(Moment::MAX)
    }

    fn node(&mut self, callee: Callee) -> (u32, bool) {
        let next = self.nodes.len() as u32;
        let node = *self.index.entry(callee).or_insert(next);
        if node == next {
            self.nodes.push(Node { code: self.code.get(&(callee.class, callee.member)).cloned(), ..Node::default() });
        }
        (node, node == next)
    }

    /// Gives the node its inputs, and queues it and the new nodes that it reaches, callees before their callers.
    fn link(&mut self, start: u32, callee: Callee) {
        let mut path = vec![(start, callee.is_exact)];
        while let Some(&(node, is_exact)) = path.last() {
            let Node { code, inputs, .. } = &self.nodes[node as usize];
            let Some(next) = code.as_ref().and_then(|code| input(code, inputs.len(), is_exact)) else {
                self.enqueue(node);
                path.pop();
                continue;
            };
            let (input, is_new) = self.node(next);
            self.nodes[node as usize].inputs.push(input);
            self.nodes[input as usize].readers.push(node);
            if is_new {
                path.push((input, next.is_exact));
            }
        }
    }

    fn enqueue(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].is_queued, true) {
            self.queue.push_back(node);
        }
    }

    fn doubt(&mut self, node: u32) {
        if !std::mem::replace(&mut self.nodes[node as usize].is_doubted, true) {
            self.doubted.push_back(node);
        }
    }

    /// What the node's code makes of the summaries as they were before `moment`, its own included.
    fn evaluate(&mut self, node: u32, moment: Moment) -> Summary {
        let node = &self.nodes[node as usize];
        let Some(code) = &node.code else { return Summary::default() };
        self.inputs.clear();
        self.inputs.extend(node.inputs.iter().map(|&input| self.nodes[input as usize].summary_before(moment)));
        let program = code.program.as_deref();
        let (callees, overriders) = self.inputs.split_at(program.map_or(0, |program| program.callees.len()));
        let own = program.map(|program| self.scratch.run(program, callees, |_, _| {}));
        let known = node.summary_before(moment).join(&code.assumed);
        let summary = overriders.iter().chain(&own).fold(known, |all, each| all.join(each));
        if code.is_trusted { summary.without_changes() } else { summary }
    }

    fn grow(&mut self, at: u32) {
        let summary = self.evaluate(at, Moment::MAX);
        let node = &mut self.nodes[at as usize];
        node.is_queued = false;
        if summary != node.summary_before(Moment::MAX) {
            self.now += 1;
            node.growth.push((self.now, summary));
            node.readers.clone().into_iter().for_each(|reader| self.enqueue(reader));
        }
    }

    fn derive_again(&mut self, at: u32) {
        self.nodes[at as usize].is_doubted = false;
        let growth = self.nodes[at as usize].growth.clone();
        let unfounded = growth.iter().position(|&(moment, summary)| {
            let derived = self.evaluate(at, moment);
            derived.join(&summary) != derived
        });
        if let Some(first) = unfounded {
            self.nodes[at as usize].growth.truncate(first);
            self.enqueue(at);
            self.nodes[at as usize].readers.clone().into_iter().for_each(|reader| self.doubt(reader));
        }
    }
}

/// The callee of that index, or past the callees an overrider.
fn input(code: &Code, index: usize, is_exact: bool) -> Option<Callee> {
    let callees = code.program.as_ref().map_or(&[][..], |program| &program.callees);
    let overrider = || code.overriders.get(index - callees.len()).filter(|_| !is_exact);
    callees.get(index).copied().or_else(|| overrider().map(|&method| Callee::of(method, false)))
}
