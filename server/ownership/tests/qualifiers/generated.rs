//! Seeded programs in the paper's core language.

use std::fmt::Write;

use fastrand::Rng;
use tenure_ownership::{Discipline, Severity};

use crate::checker::Checker;
use crate::types::{CLASSIC, adapt_classic};
use crate::{source, workspace};

/// `target = receiver ▷ member`, or `target = member` with no receiver. Each is the number of a slot.
struct Equation {
    target: usize,
    receiver: Option<usize>,
    member: usize,
}

struct Program {
    text: String,
    slots: usize,
    equations: Vec<Equation>,
}

/// One class with some fields, and methods of one parameter and two locals.
fn program(seed: u64, fields: usize, methods: usize, statements: usize, uses_this: bool) -> Program {
    let mut random = Rng::with_seed(seed);
    let mut text = "class Node {\n".to_owned();
    (0..fields).for_each(|field| writeln!(text, "    Node f{field};").unwrap());
    let (mut slots, mut equations) = (fields + 4 * methods, Vec::new());
    // Each method has a result, a parameter and two locals.
    let first_slot = |method: usize| fields + 4 * method;
    for method in 0..methods {
        writeln!(text, "    Node m{method}(Node v1) {{\n        Node v2 = null;\n        Node v3 = null;").unwrap();
        let slot = |variable: usize| first_slot(method) + variable;
        for _ in 0..statements {
            let ([x, y, z], field, callee) =
                ([(); 3].map(|()| random.usize(1..4)), random.usize(..fields), random.usize(..methods));
            let (receiver, through) =
                if random.bool() { (format!("v{y}"), Some(slot(y))) } else { ("this".to_owned(), None) };
            let mut equate = |target, receiver, member| equations.push(Equation { target, receiver, member });
            let statement = match random.u8(..if uses_this { 11 } else { 10 }) {
                0..3 => {
                    equate(slot(x), None, slots);
                    slots += 1;
                    format!("v{x} = new Node()")
                }
                3..5 => {
                    equate(slot(x), through, field);
                    format!("v{x} = {receiver}.f{field}")
                }
                5..8 => {
                    equate(slot(x), through, field);
                    format!("{receiver}.f{field} = v{x}")
                }
                8..10 => {
                    equate(slot(x), through, first_slot(callee));
                    equate(slot(z), through, first_slot(callee) + 1);
                    format!("v{x} = {receiver}.m{callee}(v{z})")
                }
                _ => format!("v{x} = this"),
            };
            writeln!(text, "        {statement};").unwrap();
        }
        let returned = random.usize(1..4);
        equations.push(Equation { target: slot(0), receiver: None, member: slot(returned) });
        writeln!(text, "        return v{returned};\n    }}").unwrap();
    }
    Program { text: text + "}\n", slots, equations }
}

#[test]
fn the_independent_checker_accepts_every_inferred_typing_and_refuses_spoilt_ones() {
    for discipline in [Discipline::Universe, Discipline::Classic] {
        let mut refused = 0;
        for seed in 0..300 {
            let text = program(seed, 4, 4, 5, true).text;
            let db = workspace(discipline, vec![source("Node.java", &text)]);
            let mut checker = Checker::new(&db, discipline);
            assert_eq!(checker.faults(), [""; 0], "seed {seed}:\n{text}");

            let first_new = checker.typing.keys().copied().filter(|at| at.text(&db) == "new").min_by_key(|at| at.span);
            let Some(qualifier) = first_new.and_then(|at| checker.typing.get_mut(&at)) else { continue };
            *qualifier = if discipline == Discipline::Universe {
                "Any"
            } else if *qualifier == "OwnPar" {
                "ParPar"
            } else {
                "OwnPar"
            };
            refused += usize::from(!checker.faults().is_empty());
        }
        assert!(refused > 290, "{discipline:?}: only {refused} spoilt typings were refused");
    }
}

/// One class whose methods move nodes through lists, arrays and a generic class of the program's own.
fn generic_program(seed: u64) -> String {
    const MEMBERS: [&str; 4] = ["node", "list", "array", "cell"];
    let mut random = Rng::with_seed(seed);
    let mut text = "import java.util.*;
class Cell<T> { T item; T get() { return item; } void set(T item) { this.item = item; } }
class Node {
    Node node; List<Node> list; Node[] array; Cell<Node> cell; int count;\n"
        .to_owned();
    for method in 0..4 {
        writeln!(text, "    void m{method}(Node other, List<Node> list) {{").unwrap();
        writeln!(text, "        Node node = null; Node[] array = null; Cell<Node> cell = null;").unwrap();
        for _ in 0..6 {
            let (receiver, member) = (["this", "other", "node"][random.usize(..3)], MEMBERS[random.usize(..4)]);
            let statement = match random.u8(..20) {
                0..3 => format!("{member} = {receiver}.{member}"),
                3..7 => format!("{receiver}.{member} = {member}"),
                7 => format!("{receiver}.m{}(node, list)", random.usize(..4)),
                choice => [
                    "node = new Node()",
                    "list = new ArrayList<Node>()",
                    "array = new Node[1]",
                    "cell = new Cell<Node>()",
                    "list.add(node)",
                    "node = list.get(0)",
                    "array[0] = node",
                    "node = array[0]",
                    "cell.set(node)",
                    "node = cell.get()",
                    "node.count++",
                    "for (Node each : list) each.count++",
                ][usize::from(choice) - 8]
                    .to_owned(),
            };
            writeln!(text, "        {statement};").unwrap();
        }
        text += "        this.list = list;\n    }\n";
    }
    text + "}\n"
}

#[test]
fn the_independent_checker_accepts_inferred_type_arguments_and_refuses_spoilt_ones() {
    for (discipline, [one, another]) in
        [(Discipline::Universe, ["Rep", "Peer"]), (Discipline::Classic, ["OwnPar", "ParPar"])]
    {
        let mut refused = 0;
        for seed in 0..200 {
            let text = generic_program(seed);
            let db = workspace(discipline, vec![source("Node.java", &text)]);
            let mut checker = Checker::new(&db, discipline);
            assert_eq!(checker.faults(), [""; 0], "{discipline:?}, seed {seed}:\n{text}");

            let of_field = text.find("Node> list;").unwrap() as u32;
            let (_, qualifier) = checker.nested.iter_mut().find(|(at, _)| at.span.start == of_field).unwrap();
            *qualifier = if *qualifier == one { another } else { one };
            refused += usize::from(!checker.faults().is_empty());
        }
        assert!(refused > 190, "{discipline:?}: only {refused} spoilt typings were refused");
    }
}

#[test]
fn writing_down_any_one_inferred_qualifier_gives_no_error() {
    for discipline in [Discipline::Universe, Discipline::Classic, Discipline::Oigj] {
        for seed in 0..150 {
            let mut text = program(seed, 4, 4, 5, true).text;
            let db = workspace(discipline, vec![source("Node.java", &text)]);
            let mut slots = tenure_ownership::slots(&db, db.files()[0]);
            slots.retain(|slot| {
                matches!(
                    slot.proposals.first().map(|proposal| &proposal.target),
                    Some(tenure_ownership::Target::Type(_))
                )
            });
            for proposal in &slots[seed as usize % slots.len()].proposals {
                let tenure_ownership::Target::Type(anchor) = proposal.target else { unreachable!() };
                text.insert_str(anchor.span.start as usize, &format!("/*@{}*/ ", proposal.annotation));
            }
            let found = tenure_ownership::diagnostics(&workspace(discipline, vec![source("Node.java", &text)]));
            assert!(found.is_empty(), "{discipline:?}, seed {seed}: {}\n{text}", found[0].message);
        }
    }
}

#[test]
fn the_check_finds_an_error_exactly_when_the_annotations_allow_no_typing() {
    for (discipline, names) in
        [(Discipline::Universe, &["Rep", "Peer", "Any"][..]), (Discipline::Classic, &CLASSIC[..])]
    {
        let mut refused = 0;
        for seed in 0..400 {
            let (mut text, mut random) = (program(seed, 4, 6, 3, true).text, Rng::with_seed(seed));
            for field in 0..2 {
                let annotated = format!("/*@{}*/ Node f{field};", names[random.usize(..names.len())]);
                text = text.replace(&format!("Node f{field};"), &annotated);
            }
            let db = workspace(discipline, vec![source("Node.java", &text)]);
            let has_error = tenure_ownership::diagnostics(&db).iter().any(|found| found.severity == Severity::Error);
            assert_eq!(
                has_error,
                !Checker::new(&db, discipline).faults().is_empty(),
                "{discipline:?}, seed {seed}:\n{text}"
            );
            refused += usize::from(has_error);
        }
        assert!((20..380).contains(&refused), "{discipline:?}: {refused} were refused, so one side is hardly tested");
    }
}

/// Branch and bound over every typing, with the slots that are plainly equal taken together.
struct Search {
    /// For each group of equal slots, how many it has.
    sizes: Vec<usize>,
    /// Receiver, member and target.
    accesses: Vec<[usize; 3]>,
    /// By receiver and member, as indices into [`CLASSIC`].
    adapted: Vec<Vec<Option<usize>>>,
    best: usize,
}

impl Search {
    /// The most slots that can be owned by `rep`.
    fn optimum(program: &Program) -> usize {
        let mut groups: Vec<_> = (0..program.slots).collect();
        for equation in program.equations.iter().filter(|equation| equation.receiver.is_none()) {
            let (kept, merged) = (groups[equation.target], groups[equation.member]);
            groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
        let mut order = Vec::new();
        let mut number = |slot: usize| {
            order
                .iter()
                .position(|&group| group == groups[slot])
                .unwrap_or_else(|| (order.len(), order.push(groups[slot])).0)
        };
        let accesses = program
            .equations
            .iter()
            .filter_map(|equation| Some([equation.receiver?, equation.member, equation.target].map(&mut number)))
            .collect();
        let sizes: Vec<_> = order.iter().map(|group| groups.iter().filter(|&each| each == group).count()).collect();
        let unconstrained = program.slots - sizes.iter().sum::<usize>();
        let row = |receiver| {
            CLASSIC
                .map(|member| CLASSIC.iter().position(|&seen| Some(seen) == adapt_classic(receiver, member)))
                .to_vec()
        };
        let mut search = Search { sizes, accesses, adapted: CLASSIC.map(row).to_vec(), best: 0 };
        search.extend(&mut Vec::new());
        search.best + unconstrained
    }

    fn extend(&mut self, chosen: &mut Vec<usize>) {
        let may_be_rep = |group: usize| {
            chosen.get(group).map_or_else(
                || self.accesses.iter().all(|access| access[1] != group),
                |&each| CLASSIC[each].starts_with("Rep"),
            )
        };
        let bound = (0..self.sizes.len()).filter(|&group| may_be_rep(group)).map(|group| self.sizes[group]).sum();
        let mut decided = self.accesses.iter().filter(|access| access.iter().all(|&group| group < chosen.len()));
        if bound <= self.best
            || !decided.all(|&[receiver, member, target]| {
                self.adapted[chosen[receiver]][chosen[member]] == Some(chosen[target])
            })
        {
            return;
        }
        if chosen.len() == self.sizes.len() {
            return self.best = bound;
        }
        for qualifier in 0..CLASSIC.len() {
            chosen.push(qualifier);
            self.extend(chosen);
            chosen.pop();
        }
    }
}

/// With `--nocapture` this prints the figure in `docs/classic.md`.
#[test]
fn classic_keeps_nearly_as_many_rep_as_the_exact_optimum() {
    const PROGRAMS: u64 = 200;
    let (mut found, mut possible, mut optimal) = (0, 0, 0);
    for seed in 0..PROGRAMS {
        let program = program(seed, 3, 3, 3, false);
        let db = workspace(Discipline::Classic, vec![source("Node.java", &program.text)]);
        let slots = tenure_ownership::slots(&db, db.files()[0]);
        assert_eq!(slots.len(), program.slots, "seed {seed}");
        let (ours, best) =
            (slots.iter().filter(|slot| slot.qualifier.starts_with("Rep")).count(), Search::optimum(&program));
        assert!(ours <= best, "seed {seed}: more than the optimum cannot be valid\n{}", program.text);
        (found, possible, optimal) = (found + ours, possible + best, optimal + u64::from(ours == best));
    }
    println!("{found} of {possible} possible rep slots; optimal in {optimal} of {PROGRAMS} programs");
    assert!(found * 100 >= possible * 97, "{found} of {possible}");
}
