//! The linked list and the tree map of `test-workspaces`.

use tenure_ownership::{Discipline, Severity, parametric};

use crate::java::{Compiled, database, diagnostics, instrumented, show, sources};

const COLLECTIONS: [&str; 2] = ["test-workspaces/linked-list", "test-workspaces/tree-map"];

#[test]
fn full_forms_need_no_check_and_run_as_written() {
    for collection in COLLECTIONS {
        let full = sources(&format!("{collection}/full"));
        let db = database(&full);
        assert_eq!(show(&db, &diagnostics(&db)), "");
        assert_eq!(show(&db, &parametric::diagnostics(&db, Discipline::Strict, tenure_ownership::sources(&db))), "");
        let written = instrumented(&full);
        assert!(full.iter().all(|file| written.contains(file)));
    }
}

#[test]
fn minimal_forms_print_the_same_instrumented_as_plain() {
    for collection in COLLECTIONS {
        let minimal = sources(&format!("{collection}/minimal"));
        let found = diagnostics(&database(&minimal));
        assert!(!found.is_empty() && found.iter().all(|found| found.severity == Severity::Warning));
        let plain = Compiled::new(&minimal).prints(&["Main"]);
        assert!(plain.lines().count() > 10);
        assert_eq!(Compiled::new(&instrumented(&minimal)).prints(&["Main"]), plain);
    }
}

#[test]
fn inference_turns_the_minimal_forms_into_the_full_ones() {
    for collection in COLLECTIONS {
        let db = database(&sources(&format!("{collection}/minimal")));
        for (&file, (_, full)) in db.files().iter().zip(sources(&format!("{collection}/full"))) {
            let mut text = file.text(&db).to_string();
            for slot in
                parametric::slots(&db, Discipline::Gradual, file).iter().rev().filter(|slot| slot.differs_from_default)
            {
                let tenure_ownership::Target::Type(at) = &slot.proposals[0].target else { panic!("{slot:?}") };
                text.insert_str(
                    at.span.end as usize,
                    &format!("/*<{}>*/", slot.proposals[0].argument.as_ref().unwrap()),
                );
            }
            assert!(text == full, "{text}");
        }
    }
}
