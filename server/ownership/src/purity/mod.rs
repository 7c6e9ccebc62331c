//! Purity, through reference immutability.
//!
//! A method's [`Summary`] says of its receiver and each parameter whether it is `mutable` (changed through),
//! `polyread` (handed back, so that the caller decides) or `readonly`. A method is pure if none is mutable and it
//! changes no static state. Summaries are the least fixpoint over the call graph, computed only as far as asked.

mod compile;
mod evaluate;
mod library;
mod listing;
mod program;
mod roots;
mod written;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenure_java::{
    BodyId, ClassId, Db, File, MethodId, Place, Workspace, bodies_in, classes_in, functional_method, overrides,
};
use tenure_syntax::decl::{Member, Modifiers};
use tenure_syntax::name;

pub(crate) use self::library::is_excused;
pub(crate) use self::listing::{describe, pure_methods};
use self::program::{Callee, Program};
pub(crate) use self::roots::{Roots, Summary};
pub(crate) use self::written::{diagnostics, first_impurity};

#[salsa::tracked(returns(deref))]
fn programs(db: &dyn Db, body: BodyId, _: ()) -> Vec<Program> {
    compile::programs(db, body.flows(db)).into_iter().map(|(program, _)| program).collect()
}

/// Compiles a file's bodies, so that this can be done in parallel before the fixpoint.
#[salsa::tracked(returns(copy))]
pub(crate) fn prepare(db: &dyn Db, file: File) {
    for &body in bodies_in(db, file) {
        programs(db, body, ());
    }
    overrides_in(db, file);
}

#[salsa::tracked(returns(deref))]
fn overrides_in(db: &dyn Db, file: File) -> Vec<(MethodId, MethodId)> {
    let pairs = classes_in(db, file).iter().flat_map(|&class| overrides(db, class));
    pairs.map(|pair| (pair.overridden.id, pair.method.id)).collect()
}

#[salsa::tracked]
fn overriders(db: &dyn Db) -> FxHashMap<MethodId, Vec<MethodId>> {
    let mut all = FxHashMap::<_, Vec<_>>::default();
    for &(overridden, method) in Workspace::get(db).files(db).iter().flat_map(|&file| overrides_in(db, file)) {
        all.entry(overridden).or_default().push(method);
    }
    all
}

pub(crate) fn is_written_pure(db: &dyn Db, method: MethodId) -> bool {
    method.class.marks_at(db, Place::Method(method.key)).any(|mark| mark.name == name!("Pure"))
}

/// What the fixpoint needs to know of one piece of code.
#[derive(Debug, PartialEq, Eq)]
struct Code {
    program: Option<Program>,
    /// What it is taken to do besides its program.
    assumed: Summary,
    /// A written `@Pure` is believed here and checked elsewhere, so that one mistake gives one error.
    is_trusted: bool,
    overriders: Vec<MethodId>,
}

#[salsa::tracked]
fn code(db: &dyn Db, class: ClassId, member: Member) -> Code {
    let compiled = BodyId::containing(db, class, member).map_or(&[][..], |body| programs(db, body, ()));
    let program = compiled.iter().find(|program| (program.class, program.member) == (class, member)).cloned();
    let Member::Method(key) = member else {
        return Code { program, assumed: Summary::default(), is_trusted: false, overriders: Vec::new() };
    };
    let id = MethodId { class, key };
    let overriders = overriders(db).get(&id).cloned().unwrap_or_default();
    let is_functional = || functional_method(db, class).is_some_and(|method| method.id == id);
    let assumed = match id.get(db) {
        Some(method)
            if program.is_none()
                && overriders.is_empty()
                && method.modifiers.intersects(Modifiers::ABSTRACT | Modifiers::NATIVE) =>
        {
            // Code that gives nothing back is called for what it does; a lambda's doings count where it is written.
            Summary::unseen(method.result.is_void() && !method.is_static() && !is_functional())
        }
        _ => Summary::default(),
    };
    Code { program, assumed, is_trusted: is_written_pure(db, id), overriders }
}

struct Node<'db> {
    code: &'db Code,
    /// The nodes of the program's callees, and then of the overriders.
    inputs: Vec<u32>,
    readers: SmallVec<[u32; 4]>,
    summary: Summary,
    is_queued: bool,
}

pub(crate) struct Purity<'db> {
    db: &'db dyn Db,
    nodes: Vec<Node<'db>>,
    index: FxHashMap<Callee, u32>,
}

impl<'db> Purity<'db> {
    pub fn new(db: &'db dyn Db) -> Purity<'db> {
        Purity { db, nodes: Vec::new(), index: FxHashMap::default() }
    }

    /// What a call of `method` may do, through any of its overriders unless the call `is_exact`.
    pub fn summary(&mut self, method: MethodId, is_exact: bool) -> Summary {
        self.of(Callee { class: method.class, member: Member::Method(method.key), is_exact })
    }

    fn of(&mut self, callee: Callee) -> Summary {
        let (node, is_new) = self.node(callee);
        if is_new {
            let order = self.discover(node, callee);
            self.settle(order);
        }
        self.nodes[node as usize].summary
    }

    fn node(&mut self, callee: Callee) -> (u32, bool) {
        let next = self.nodes.len() as u32;
        let node = *self.index.entry(callee).or_insert(next);
        if node == next {
            let code = code(self.db, callee.class, callee.member);
            self.nodes.push(Node {
                code,
                inputs: Vec::new(),
                readers: SmallVec::new(),
                summary: code.assumed,
                is_queued: true,
            });
        }
        (node, node == next)
    }

    /// Adds all that `start` calls. Gives the new nodes, callees before their callers.
    fn discover(&mut self, start: u32, callee: Callee) -> Vec<u32> {
        let (mut order, mut path) = (Vec::new(), vec![(start, callee.is_exact)]);
        while let Some(&(node, is_exact)) = path.last() {
            let Node { code, ref inputs, .. } = self.nodes[node as usize];
            let callees = code.program.as_ref().map_or(&[][..], |program| &program.callees);
            let overrider = || code.overriders.get(inputs.len() - callees.len()).filter(|_| !is_exact);
            let overrider =
                || overrider().map(|id| Callee { class: id.class, member: Member::Method(id.key), is_exact: false });
            let Some(next) = callees.get(inputs.len()).copied().or_else(overrider) else {
                order.push(node);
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
        order
    }

    fn settle(&mut self, order: Vec<u32>) {
        let mut queue = std::collections::VecDeque::from(order);
        let (mut scratch, mut inputs) = (evaluate::Scratch::default(), Vec::new());
        self.db.unwind_if_revision_cancelled();
        while let Some(at) = queue.pop_front() {
            let node = &self.nodes[at as usize];
            inputs.clear();
            inputs.extend(node.inputs.iter().map(|&input| self.nodes[input as usize].summary));
            let program = node.code.program.as_ref();
            let (callees, overriders) = inputs.split_at(program.map_or(0, |program| program.callees.len()));
            let own = program.map(|program| scratch.run(program, callees, |_, _| {}));
            let mut summary = overriders.iter().chain(&own).fold(node.summary, |all, each| all.join(each));
            if node.code.is_trusted {
                summary = summary.without_changes();
            }
            let node = &mut self.nodes[at as usize];
            node.is_queued = false;
            if std::mem::replace(&mut node.summary, summary) != summary {
                for reader in node.readers.clone() {
                    if !std::mem::replace(&mut self.nodes[reader as usize].is_queued, true) {
                        queue.push_back(reader);
                    }
                }
            }
        }
    }

    /// The summaries of everything that has been asked for or reached.
    pub fn into_table(self) -> FxHashMap<MethodId, Summary> {
        let of_method = |(callee, &node): (&Callee, &u32)| match callee.member {
            Member::Method(key) if !callee.is_exact => {
                Some((MethodId { class: callee.class, key }, self.nodes[node as usize].summary))
            }
            _ => None,
        };
        self.index.iter().filter_map(of_method).collect()
    }
}

/// The summary of every method in the workspace.
#[salsa::tracked]
pub(crate) fn summaries(db: &dyn Db) -> FxHashMap<MethodId, Summary> {
    let mut purity = Purity::new(db);
    for &class in crate::sources(db).iter().flat_map(|&file| classes_in(db, file)) {
        for method in &class.members(db).methods {
            purity.summary(method.id, false);
        }
    }
    purity.into_table()
}
