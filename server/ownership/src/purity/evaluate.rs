//! The summary of one program, given those of its callees.

use super::program::{NOTHING, Node, Program, Step};
use super::roots::{LEVELS, MAX_PARAMS};
use super::{Roots, Summary};

/// Contents can contain themselves, so their chain is followed only this far.
const MAX_CHAIN: usize = 6;

#[derive(Clone, Copy, Default, PartialEq)]
struct Aliases {
    is: Roots,
    views: Roots,
}

#[derive(Default)]
pub(super) struct Scratch {
    aliases: Vec<Aliases>,
}

struct Run<'a> {
    contents: &'a [Node],
    aliases: &'a mut [Aliases],
    changed: bool,
}

impl Run<'_> {
    fn inside(&self, node: Node) -> Node {
        self.contents[node as usize]
    }

    fn get(&self, node: Node) -> Aliases {
        self.aliases[node as usize]
    }

    fn both(&self, node: Node) -> Roots {
        self.get(node).is | self.get(node).views
    }

    fn add(&mut self, node: Node, is: Roots, views: Roots) {
        let old = self.get(node);
        let new = Aliases { is: old.is | is, views: old.views | views };
        if node != NOTHING && new != old {
            self.aliases[node as usize] = new;
            self.changed = true;
        }
    }

    /// `node` and everything that it holds, however deep.
    fn held_from(&self, node: Node) -> Roots {
        let chain = std::iter::successors(Some(node), |&node| (node != NOTHING).then(|| self.inside(node)));
        chain.take(MAX_CHAIN).fold(Roots::NONE, |all, node| all | self.both(node))
    }

    fn level(&self, node: Node, level: usize) -> Roots {
        match level {
            0 => self.both(node),
            1 => self.both(node).deeper() | self.both(self.inside(node)),
            _ => {
                let near = self.level(node, 1).deeper() | self.held_from(self.inside(self.inside(node)));
                near | near.deeper() | near.deeper().deeper()
            }
        }
    }

    fn of_args(&self, args: &[Node], param: usize, of: impl Fn(Node) -> Roots) -> Roots {
        let sharing = args.iter().skip(param).take(if param == MAX_PARAMS - 1 { usize::MAX } else { 1 });
        sharing.fold(Roots::NONE, |all, &arg| all | of(arg))
    }

    /// A callee's roots in the caller's terms.
    fn translate(&self, roots: Roots, args: &[Node]) -> Roots {
        roots.each().fold(roots & Roots::GLOBAL, |all, (param, level)| {
            all | self.of_args(args, param, |arg| self.level(arg, level))
        })
    }

    fn call(&mut self, callee: &Summary, args: &[Node], result: Node, effect: &mut Summary) {
        effect.changes |= self.translate(callee.changes | callee.advances.without(callee.advances.objects()), args);
        for (param, _) in callee.advances.objects().each() {
            effect.advances |= self.of_args(args, param, |arg| self.get(arg).is);
        }
        effect.escapes |= self.translate(callee.escapes, args).objects();
        let mut holder = args[0];
        for kept in callee.keeps.map(|kept| self.translate(kept, args)) {
            if self.both(args[0]).meets(Roots::STATIC) {
                effect.escapes |= kept.objects();
            }
            holder = self.inside(holder);
            self.add(holder, kept, Roots::NONE);
        }
        self.add(result, Roots::NONE, self.translate(callee.returns_view, args));
        let mut node = result;
        for returned in callee.returns.map(|returned| self.translate(returned, args)) {
            self.add(node, returned, Roots::NONE);
            node = self.inside(node);
        }
    }
}

impl Scratch {
    /// Tells `observe` the index of each step that changes old state, and what it changes.
    pub fn run(&mut self, program: &Program, callees: &[Summary], mut observe: impl FnMut(usize, Roots)) -> Summary {
        self.aliases.clear();
        self.aliases.resize(program.contents.len(), Aliases::default());
        let mut run = Run { contents: &program.contents, aliases: &mut self.aliases, changed: true };
        let new_state = if program.constructs { Roots::within(0) } else { Roots::NONE };
        let mut summary = Summary::default();
        while std::mem::take(&mut run.changed) {
            for (index, step) in program.steps.iter().enumerate() {
                let mut effect = Summary::default();
                match *step {
                    Step::Root(node, roots) => run.add(node, roots, Roots::NONE),
                    Step::Copy { to, from } => run.add(to, run.get(from).is, run.get(from).views),
                    Step::Load { to, from } => {
                        let held = run.get(run.inside(from));
                        run.add(to, run.both(from).deeper() | held.is, held.views);
                    }
                    Step::View { to, of } => run.add(to, Roots::NONE, run.both(of)),
                    Step::Change(node) => effect.changes = run.both(node),
                    Step::Advance(node) => effect.advances = run.get(node).is,
                    Step::Keep { holder, value } if run.both(holder).meets(Roots::STATIC) => {
                        effect.escapes = run.held_from(value).objects()
                    }
                    Step::Keep { .. } => {}
                    Step::Call { callee, ref args, result, is_excused } => {
                        let callee = &callees[callee as usize];
                        run.call(
                            &if is_excused { callee.without_changes() } else { *callee },
                            args,
                            result,
                            &mut effect,
                        );
                    }
                }
                let (changes, advances) = (effect.changes.without(new_state), effect.advances.without(new_state));
                (summary.changes, summary.advances) = (summary.changes | changes, summary.advances | advances);
                summary.escapes |= effect.escapes;
                if !(changes | advances).is_empty() {
                    observe(index, changes | advances);
                }
            }
        }
        let returned = run.get(program.result);
        summary.returns = std::array::from_fn::<_, LEVELS, _>(|level| {
            if level == 0 { returned.is } else { run.level(program.result, level) }
        });
        summary.returns_view = returned.views;
        let inside = run.inside(program.this);
        summary.keeps =
            [run.both(inside), run.held_from(run.inside(inside))].map(|kept| kept.without(Roots::within(0)));
        summary
    }
}
