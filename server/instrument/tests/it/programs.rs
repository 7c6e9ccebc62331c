//! Seeded programs that pass objects about among the fields, methods and containers of a few owned classes.

use std::collections::BTreeSet;
use std::fmt::Write;

use tenure_ownership::Severity;

use crate::java::{database, diagnostics};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB) >> 33) as usize % bound
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

const FIELDS: usize = 4;
pub const METHODS: usize = 5;
const STATEMENTS: usize = 14;

/// Follows each owner list that a program can do without, so that a test can find and remove it.
pub const CONSTRAINT: &str = "/**/";

struct Generator {
    random: Random,
    /// Of ten owner lists, how many are left out.
    omitted: usize,
}

impl Generator {
    /// Two owners that nest, from the innermost to the world.
    fn owners(&mut self) -> (&'static str, &'static str) {
        let order = ["this", "owner", "data", "world"];
        let first = [0, 0, 0, 1, 1, 2, 3][self.random.below(7)];
        (order[first], order[first.max([1, 2, 2, 3][self.random.below(4)])])
    }

    fn ty(&mut self) -> String {
        let (first, second) = self.owners();
        match self.random.below(10) {
            roll if roll < self.omitted => "Node".to_owned(),
            9 if self.omitted > 0 => format!("Node/*<?, {second}>*/{CONSTRAINT}"),
            _ => format!("Node/*<{first}, {second}>*/{CONSTRAINT}"),
        }
    }

    fn allocation(&mut self, locals: &[String]) -> String {
        let (mut first, second) = self.owners();
        if let (Some(local), 0) = (locals.iter().rfind(|name| name.starts_with("fixed")), self.random.below(3)) {
            first = local;
        }
        match self.random.below(4) {
            0 => format!("new Leaf/*<{first}>*/({})", id_of(first)),
            1 => format!("Node.make/*<{first}, {second}>*/({}, {})", id_of(first), id_of(second)),
            _ => format!("new Node/*<{first}, {second}>*/({}, {})", id_of(first), id_of(second)),
        }
    }

    fn value(&mut self, locals: &[String], depth: usize) -> String {
        let field = self.random.below(FIELDS);
        match self.random.below(if depth == 0 { 6 } else { 12 }) {
            0 => "this".to_owned(),
            1 | 2 => format!("f{field}"),
            3 | 4 => locals[self.random.below(locals.len())].clone(),
            5 | 6 => self.allocation(locals),
            7 | 8 => format!("{}.f{field}", self.value(locals, depth - 1)),
            9 => format!("{}.get{field}()", self.value(locals, depth - 1)),
            10 => format!("(Heap.flip() ? {} : {})", self.value(locals, depth - 1), self.value(locals, depth - 1)),
            _ => format!("{}.{}", self.value(locals, depth - 1), self.random.pick(&["slots[0]", "list.get(0)"])),
        }
    }

    fn statement(&mut self, locals: &[String]) -> String {
        let (receiver, value) = (self.value(locals, 1), self.value(locals, 2));
        match self.random.below(12) {
            0..=2 => format!("f{} = {value};", self.random.below(FIELDS)),
            3..=5 => format!("{receiver}.f{} = {value};", self.random.below(FIELDS)),
            6..=8 => format!("{receiver}.run{}({value});", self.random.below(METHODS)),
            9 => format!("{receiver}.slots[0] = {value};"),
            10 => format!("{receiver}.list.add(0, {value});"),
            _ => format!("{} = {value};", self.random.pick(&["shared", "loose"])),
        }
    }

    fn class(&mut self, package: &str) -> String {
        let mut text = format!("package {package};\nimport harness.Heap;\npublic class Node/*<owner, data>*/ {{\n");
        text += "public final int id = Heap.nextId(), ownerId, dataId;\npublic static Node shared;\n";
        for field in 0..FIELDS {
            let ty = self.ty();
            writeln!(text, "public {ty} f{field};\n{ty} get{field}() {{ return f{field}; }}").unwrap();
        }
        let (elements, items) = (self.ty(), self.ty());
        let (array, list) = (self.random.pick(&["this", "owner"]), self.random.pick(&["this", "owner"]));
        let inner = |ty: &str, owner| if ty.contains("<this") { "this" } else { owner };
        let (array, list) = (inner(&elements, array), inner(&items, list));
        writeln!(text, "public {elements}[]/*<{array}>*/ slots = {{null}};\npublic java.util.List<{items}>/*<{list}>*/ list = new java.util.ArrayList<>/*<{list}>*/();").unwrap();
        writeln!(text, "public final boolean ownsSlots = {}, ownsList = {};", array == "this", list == "this").unwrap();
        text +=
            "public Node(int ownerId, int dataId) { this.ownerId = ownerId; this.dataId = dataId; Heap.add(this); }\n";
        text += "public static class Leaf/*<owner>*/ extends Node/*<owner, world>*/ { Leaf(int ownerId) { super(ownerId, 0); } }\n";
        text += "/*@Where(\"a <= b\")*/ static Node/*<a, b>*/ make/*<a, b>*/(int a, int b) { return new Node/*<a, b>*/(a, b); }\n";
        for method in 0..METHODS {
            let modifier = self.random.pick(&["final ", ""]);
            writeln!(
                text,
                "public void run{method}({modifier}{} given) {{\nif (!Heap.enter()) return;\n{} loose = null;",
                self.ty(),
                self.ty()
            )
            .unwrap();
            let mut locals = vec!["given".to_owned(), "loose".to_owned()];
            for index in 0..STATEMENTS {
                if index % 5 == 2 {
                    let (ty, (first, second)) = (self.random.pick(&["Node", "Node", "var"]), self.owners());
                    let made = format!("new Node/*<{first}, {second}>*/({}, {})", id_of(first), id_of(second));
                    let value =
                        if self.random.below(2) == 0 { made } else { "Heap.flip() ? this : ".to_owned() + &made };
                    writeln!(text, "final {ty} fixed{index} = {value};").unwrap();
                    locals.push(format!("fixed{index}"));
                }
                // A check that fails leaves the heap as it was, so the program can go on.
                writeln!(
                    text,
                    "try {{ {} }} catch (Throwable thrown) {{ Heap.caught(thrown); }} Heap.walk();",
                    self.statement(&locals)
                )
                .unwrap();
            }
            text += "}\n";
        }
        let start: String = (0..METHODS).map(|method| format!("Heap.refuel(); root.run{method}(null); ")).collect();
        text + "public static void start() { Node/*<world, world>*/ root = new Node/*<world, world>*/(0, 0); for (int round = 0; round < 3; round++) { "
            + &start
            + "} }\n}\n"
    }
}

/// Each object is told its owners as plain numbers, for the heap walk to read.
fn id_of(owner: &str) -> String {
    match owner {
        "world" => "0".to_owned(),
        "owner" | "data" => format!("{owner}Id"),
        object => format!("{object}.id"),
    }
}

/// The class `Node` in `package`, less the statements that the checker refuses. If no owners are `omitted`, it has
/// none that needs a check either.
pub fn well_typed(seed: u64, package: &str, omitted: usize) -> String {
    let mut text = Generator { random: Random(seed), omitted }.class(package);
    let errors = |text: &str| {
        let found = diagnostics(&database(&[("Node.java".into(), text.to_owned())]))
            .into_iter()
            .filter(|found| omitted == 0 || found.severity == Severity::Error);
        found.map(|error| text[..error.at.span.start as usize].matches('\n').count()).collect::<BTreeSet<usize>>()
    };
    // Without its assignments a variable is effectively final, and more is known of it.
    loop {
        let wrong = errors(&text);
        if wrong.is_empty() {
            return text;
        }
        assert!(wrong.iter().all(|&index| text.lines().nth(index).unwrap().starts_with("try")), "{wrong:?} in\n{text}");
        text = text
            .lines()
            .enumerate()
            .filter(|(index, _)| !wrong.contains(index))
            .map(|(_, line)| format!("{line}\n"))
            .collect();
    }
}
