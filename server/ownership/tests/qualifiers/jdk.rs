//! Against the JDK: its signatures, and its sources as unannotated input.

use std::sync::Arc;

use tenure_classfile::Libraries;
use tenure_java::{Database, NewFile};
use tenure_ownership::{Discipline, Options, SlotKind, StubFile, model};
use tenure_testing::{jdk_home, jdk_sources};

use crate::checker::Checker;
use crate::{libraries, source, workspace};

pub fn sources(folder: &str) -> Vec<NewFile> {
    jdk_sources(folder).iter().map(|(path, text)| source(path, text)).collect()
}

fn assert_typed(module: &str) {
    let mut db = workspace(Discipline::Universe, sources(module));
    // With no annotation at all nothing would be solved, so one of each discipline is added.
    db.set_files(vec![source(
        "Marked.java",
        "class Marked { /*@Rep*/ Object a; /*@RepRep*/ Object b; /*@Dominator*/ Object c; }",
    )]);
    for discipline in [Discipline::Universe, Discipline::Classic, Discipline::Oigj] {
        tenure_ownership::set_options(&mut db, Options { discipline: Some(discipline), ..Options::default() });
        assert_eq!(tenure_ownership::diagnostics(&db).iter().map(|found| &found.message).collect::<Vec<_>>(), [""; 0]);
        if discipline != Discipline::Oigj {
            let mut checker = Checker::new(&db, discipline);
            let faults = checker.faults();
            assert!(
                faults.is_empty(),
                "{discipline:?}: {} faults, such as\n{}",
                faults.len(),
                faults[..faults.len().min(20)].join("\n")
            );
            assert!(checker.checks > 50_000, "only {} checks were made", checker.checks);
            assert!(checker.nested_checks > 1_000, "only {} arguments were compared", checker.nested_checks);
        }
    }
}

#[test]
fn the_independent_checker_accepts_the_typing_of_java_base() {
    assert_typed("java.base");
}

#[test]
fn the_independent_checker_accepts_the_typing_of_the_compiler() {
    assert_typed("jdk.compiler");
}

#[test]
fn java_util_is_inferred_as_a_reader_would() {
    let db = workspace(Discipline::Universe, sources("java.base/java/util"));
    let qualifier = |class: &str, kind, name: &str| {
        let file = db.file(format!("java.base/java/util/{class}.java").as_ref()).unwrap();
        tenure_ownership::slots(&db, file)
            .into_iter()
            .find(|slot| slot.kind == kind && slot.name == name)
            .unwrap()
            .qualifier
    };
    assert_eq!(qualifier("Stack", SlotKind::Parameter, "o"), "Any");
    assert_eq!(qualifier("BitSet", SlotKind::Parameter, "longs"), "Any");
    assert_eq!(qualifier("Observable", SlotKind::Field, "obs"), "Rep");
    assert_eq!(qualifier("StringTokenizer", SlotKind::Field, "delimiterCodePoints"), "Rep");
    // `merge` compacts the other joiner's elements, and a formatter writes to what it was given.
    assert_eq!(qualifier("StringJoiner", SlotKind::Parameter, "other"), "Peer");
    assert_eq!(qualifier("Formatter", SlotKind::Field, "a"), "Peer");
}

#[test]
fn every_entry_of_the_model_is_in_the_real_libraries() {
    let release = std::fs::read_to_string(jdk_home().join("release")).unwrap();
    let version =
        release.split("JAVA_VERSION=\"").nth(1).and_then(|rest| rest.split(['.', '"']).next()?.parse().ok()).unwrap();
    let jars = ["/usr/share/java/guava.jar", "/usr/share/java/slf4j-api.jar"].map(Into::into);
    let db = tenure_ownership::database(
        Database::new(Arc::new(Libraries::open(Some(&jdk_home()), &jars))),
        Options::default(),
        Vec::new(),
    );
    assert_eq!(
        model::builtin_problems(&db, version).iter().map(|problem| &problem.message).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn a_stub_extends_the_model_and_its_mistakes_are_named() {
    let found = |stub: &str| {
        let stubs = vec![StubFile {
            path: "own.astub".into(),
            text: format!("package javax.swing; class DefaultListModel<E> {{ {stub} }}").into(),
        }];
        let mut db = tenure_ownership::database(Database::new(libraries()), Options::default(), stubs);
        db.set_files(vec![source("A.java", "class A { /*@Rep*/ javax.swing.DefaultListModel<String> model; int size(A other) { return other.model.size(); } }")]);
        let problems = model::stub_problems(&db)
            .iter()
            .map(|problem| problem.help.clone().unwrap_or_default())
            .collect::<Vec<_>>();
        (tenure_ownership::diagnostics(&db).len(), problems)
    };
    assert_eq!(found("@Pure int size();"), (0, vec![]));
    assert_eq!(found("@Puer int size();"), (1, vec!["did you mean `Pure`?".to_owned()]));
    assert_eq!(found("@Pure int sise();"), (1, vec!["did you mean `size`?".to_owned()]));
    assert_eq!(found("@Pure int size(int from);"), (1, vec!["it takes `()`".to_owned()]));
}
