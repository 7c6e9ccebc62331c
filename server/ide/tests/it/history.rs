//! The answers depend on the files alone: not on the edits that led to them, their order, or the number of threads.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fastrand::Rng;
use tenure_ide::*;

use crate::workspace::{libraries, set};

const CLASSES: [&str; 5] = ["A", "B", "C", "D", "E"];
const EDITS_PER_DISCIPLINE: usize = 500;

/// `#` stands for a class and `%` for a place that may be annotated.
const MEMBERS: &[&str] = &[
    "#% next;",
    "private #% part = new #%();",
    "List<#%>% items = new ArrayList<>();",
    "static #% shared;",
    "int count;",
    "#%[] slots = new #[2];",
    "#% part() { return part; }",
    "public List<#> items() { return items; }",
    "void add(#% item) { items.add(item); count++; }",
    "void link(#% other) { next = other; other.next = part; }",
    "void clear(#% other) { other.items().clear(); }",
    "void poke(# other) { other.part().count = 1; }",
    "void share() { #.shared = part; }",
    "int size() { return items.size() + next.count; }",
    "void each() { items.forEach(item -> item.add(next)); }",
    "Object cast(Object o) { #% known = (#%) o; return known.part(); }",
    "void fill() { slots[0] = next.part(); for (var item : items) item.poke(this); }",
    "Runnable later() { return new Runnable() { public void run() { part.link(next); } }; }",
    "class Inner { #% peek() { return part; } }",
    "// tenure: ignore foreign-write",
];

struct Project {
    random: Rng,
    annotations: &'static [&'static str],
    files: BTreeMap<PathBuf, String>,
}

impl Project {
    fn filled(&mut self, template: &str) -> String {
        let mut text = String::new();
        for character in template.chars() {
            match character {
                '#' => text += self.random.choice(CLASSES).unwrap(),
                '%' if self.random.u8(..3) > 0 => {}
                '%' => match *self.random.choice(self.annotations).unwrap() {
                    list if list.starts_with("/*<") => text += list,
                    qualifier => {
                        let start = if text.ends_with('>') { text.rfind("List<") } else { Some(text.len() - 1) };
                        text.insert_str(start.unwrap(), qualifier);
                    }
                },
                other => text.push(other),
            }
        }
        text
    }

    fn member(&mut self) -> String {
        let template = *self.random.choice(MEMBERS).unwrap();
        self.filled(template) + "\n"
    }

    fn class(&mut self, name: &str) -> String {
        let params = if self.annotations[0].starts_with("/*<") && self.random.u8(..5) > 0 { "/*<o>*/" } else { "" };
        let extends = if self.random.u8(..3) == 0 { self.filled(" extends #") } else { String::new() };
        let kept: Vec<_> = MEMBERS.iter().filter(|_| self.random.u8(..4) > 0).collect();
        // Members that speak of one class fit together.
        let members: String = kept.iter().map(|member| format!("{member}\n")).collect();
        let members = members.replace('#', self.random.choice(CLASSES).unwrap());
        format!("import java.util.*;\nclass {name}{params}{extends} {{\n{}}}\n", self.filled(&members))
    }

    fn edited(&mut self, text: &str) -> String {
        let mut lines: Vec<String> = text.split_inclusive('\n').map(String::from).collect();
        let (at, other) = (self.random.usize(..lines.len()), self.random.usize(..lines.len()));
        match self.random.u8(..8) {
            0 => lines[at] = "\n".into(),
            1 => lines.swap(at, other),
            2 => lines.insert(at, "\n".into()),
            3 => lines[at] = format!("{}\n", &lines[at][..self.random.usize(..lines[at].len())]),
            4 | 5 => lines[at] = self.member(),
            _ => lines.insert(at, self.member()),
        }
        lines.concat()
    }

    fn change(&mut self) -> Vec<Change> {
        let name = self.random.choice(CLASSES).unwrap();
        let somewhere = PathBuf::from(format!("{}/{name}.java", self.random.choice(["a", "a", "a", "b"]).unwrap()));
        let existing = self.random.choice(self.files.clone());
        let (removed, path, text) = match (self.random.u8(..20), existing) {
            (0, Some((path, _))) => {
                self.files.remove(&path);
                return vec![Change::Remove(path)];
            }
            (1, Some((path, text))) => (Some(path), somewhere, text),
            (6.., Some((path, text))) => (None, path, self.edited(&text)),
            _ => (None, somewhere, self.class(name)),
        };
        removed.iter().for_each(|path| _ = self.files.remove(path));
        self.files.insert(path.clone(), text.clone());
        removed.map(Change::Remove).into_iter().chain([set(path, &text)]).collect()
    }

    fn answers(&self, host: &Host) -> (Vec<Diagnostic>, Vec<Vec<InlayHint>>) {
        let analysis = host.analysis();
        let hints = self.files.keys().map(|path| analysis.inlay_hints(path).unwrap());
        (analysis.diagnostics().unwrap(), hints.collect())
    }
}

fn edit_at_random(discipline: Option<Discipline>, seed: u64, annotations: &'static [&'static str]) {
    let new_host = || Host::new(Options { discipline, ..Options::default() }, libraries(false), Vec::new());
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let (mut project, mut host) =
        (Project { random: Rng::with_seed(seed), annotations, files: BTreeMap::new() }, new_host());
    let (mut with_errors, mut with_hints) = (0, 0);
    for step in 0..EDITS_PER_DISCIPLINE {
        host.apply(project.change());
        // Open files take other paths through the parser and the queries.
        let open = project.files.keys().filter(|path| path.starts_with("a") && !path.ends_with("A.java"));
        host.expect_edits(&Vec::from_iter(open.map(PathBuf::as_path)));
        let mut files: Vec<_> = project.files.iter().map(|(path, text)| set(path, text)).collect();
        project.random.shuffle(&mut files);
        let fresh = pools[step % 2].install(|| {
            let mut fresh = new_host();
            files.into_iter().for_each(|file| fresh.apply(vec![file]));
            project.answers(&fresh)
        });
        let (diagnostics, hints) = project.answers(&host);
        assert_eq!(diagnostics, fresh.0, "at step {step}, in {:#?}", project.files);
        assert_eq!(hints, fresh.1, "at step {step}, in {:#?}", project.files);
        with_errors += usize::from(diagnostics.iter().any(|found| found.severity == Severity::Error));
        with_hints += usize::from(hints.iter().any(|hints| !hints.is_empty()));
    }
    assert!(
        with_errors.min(with_hints) > EDITS_PER_DISCIPLINE / 2,
        "{with_errors} with errors, {with_hints} with hints"
    );
}

const OWNER_LISTS: &[&str] = &["/*<this>*/", "/*<o>*/", "/*<world>*/"];

#[test]
fn universe() {
    edit_at_random(Some(Discipline::Universe), 1, &["/*@Rep*/ ", "/*@Rep*/ ", "/*@Peer*/ ", "/*@Any*/ "]);
}

#[test]
fn classic() {
    edit_at_random(Some(Discipline::Classic), 2, &["/*@RepPar*/ ", "/*@RepRep*/ ", "/*@OwnPar*/ ", "/*@NoRep*/ "]);
}

#[test]
fn oigj() {
    edit_at_random(
        Some(Discipline::Oigj),
        3,
        &["/*@Dominator*/ ", "/*@Modifier*/ ", "/*@ReadOnly*/ ", "/*@Immutable*/ "],
    );
}

#[test]
fn gradual() {
    edit_at_random(Some(Discipline::Gradual), 4, OWNER_LISTS);
}

#[test]
fn strict() {
    edit_at_random(Some(Discipline::Strict), 5, OWNER_LISTS);
}

#[test]
fn whichever_are_written() {
    edit_at_random(None, 6, &["/*<this>*/", "/*@Rep*/ ", "/*@RepPar*/ ", "/*@Dominator*/ "]);
}
