//! Properties of generated programs: soundness on a real JVM, and the gradual guarantee.

use tenure_ownership::Severity;

use crate::java::{Compiled, Sources, database, diagnostics, instrumented, show, sources};
use crate::programs::{CONSTRAINT, Random, well_typed};

struct Outcome {
    broken: Vec<String>,
    walks: usize,
    stopped: usize,
}

fn run(compiled: &Compiled, programs: &Sources) -> Outcome {
    let packages = programs.iter().map(|(path, _)| path.parent().unwrap().to_str().unwrap());
    let printed = compiled.prints(&["harness.Heap"].into_iter().chain(packages).collect::<Vec<_>>());
    let rows: Vec<Vec<&str>> = printed.lines().map(|line| line.split(' ').collect()).collect();
    assert_eq!(rows.len(), programs.len());
    let sum = |column: usize| rows.iter().map(|row| row[column].parse::<usize>().unwrap()).sum();
    let broken = rows.iter().filter(|row| row[1] == "true").map(|row| row[0].to_owned()).collect();
    Outcome { broken, walks: sum(2), stopped: sum(3) }
}

/// The harness stays out of the workspace, so to the checker it is unknown.
fn compile(programs: &Sources) -> (Compiled, Sources) {
    let mut written = instrumented(programs);
    written.push(("harness/Heap.java".into(), include_str!("Heap.java").to_owned()));
    (Compiled::new(&written), written)
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    let first = std::env::var("TENURE_SEED").map_or(0, |seed| seed.parse().expect("TENURE_SEED is a number"));
    first..first + count
}

#[test]
fn owners_dominate_unless_the_boundary_checks_are_taken_out() {
    let program =
        |seed: u64| (format!("p{seed}/Node.java").into(), well_typed(seed, &format!("p{seed}"), 1 + seed as usize % 9));
    let programs: Sources = seeds(60).map(program).collect();
    let (compiled, written) = compile(&programs);
    let checked = run(&compiled, &programs);
    assert_eq!(checked.broken, [""; 0]);
    assert!(
        checked.walks > 10_000 && checked.stopped > 1_000,
        "{} walks, {} failed checks",
        checked.walks,
        checked.stopped
    );

    let (path, mut runtime) = written.into_iter().find(|(path, _)| path.ends_with("OwnerChecks.java")).unwrap();
    for check in [
        "T store(T value, Object holder, String place) {",
        "T storePart(T value, Object holder, String place) {",
        "T contain(T value, Owners inner, String place) {",
    ] {
        assert!(runtime.contains(check));
        runtime = runtime.replace(check, &format!("{check} if (true) return value;"));
    }
    compiled.add(&[(path, runtime)]);
    let unchecked = run(&compiled, &programs);
    assert!(unchecked.broken.len() > programs.len() / 2, "only {:?} broke", unchecked.broken);
}

fn without_lists(text: &str, mut is_removed: impl FnMut(usize, usize) -> bool) -> String {
    let (mut kept, mut done) = (String::new(), 0);
    for (start, _) in text.match_indices("/*<") {
        let end = start + text[start..].find("*/").unwrap() + 2;
        if is_removed(start, end) {
            kept += &text[done..start];
            done = end;
        }
    }
    kept + &text[done..]
}

fn assert_no_error(files: &Sources) {
    let db = database(files);
    let errors: Vec<_> = diagnostics(&db).into_iter().filter(|found| found.severity == Severity::Error).collect();
    assert!(errors.is_empty(), "{}\n{}", show(&db, &errors), errors[0].at.file.text(&db));
}

/// A program whose annotations are all true also passes every check that removing them brings.
#[test]
fn removing_constraint_annotations_adds_no_error_and_no_failure() {
    let mut loosened = Sources::new();
    for seed in seeds(60) {
        let (text, mut random) = (well_typed(seed, &format!("p{seed}"), seed as usize % 2 * 3), Random(!seed));

        for share in [1, 3, 6, 10] {
            let text = without_lists(&text, |_, end| text[end..].starts_with(CONSTRAINT) && random.below(10) < share);
            let file = (format!("p{seed}/Node.java").into(), text);
            assert_no_error(&vec![file.clone()]);
            loosened.extend((seed % 2 == 0 && share == 6).then_some(file));
        }
    }

    let outcome = run(&compile(&loosened).0, &loosened);
    assert_eq!((outcome.broken.len(), outcome.stopped), (0, 0));
    assert!(outcome.walks > 500);
}

#[test]
fn removing_any_constraint_annotation_of_the_collections_adds_no_error() {
    for collection in ["test-workspaces/linked-list/full", "test-workspaces/tree-map/full"] {
        let full = sources(collection);
        let is_structural = |text: &str, start: usize| {
            let line = &text[text[..start].rfind('\n').unwrap_or(0)..start];
            line.contains("class ") || line.ends_with("<>") || line.ends_with("build")
        };
        for (index, (_, text)) in full.iter().enumerate() {
            for (removed, _) in text.match_indices("/*<").filter(|&(start, _)| !is_structural(text, start)) {
                let mut files = full.clone();
                files[index].1 = without_lists(text, |start, _| start == removed);
                assert_no_error(&files);
            }
        }
    }
}
