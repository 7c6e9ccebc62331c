//! Which queries an edit runs again.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use tenure_java::Database;
use tenure_ownership::{Diagnostic, Discipline, Options};

use crate::{libraries, source, workspace};

const ORDER: &str = "import java.util.*;
class Order {
    private final /*@Rep*/ List<String> items = new ArrayList<>();
    List<String> items() { return items; }
    int size() { return items.size(); }
    void add(String item) { items.add(item); }
}";
const SHOP: &str = "class Shop {
    int count(Order order) { return order.size(); }
    int peek(Order order) { return order.items().size(); }
}";

struct Session {
    db: Database,
    ran: Arc<Mutex<Vec<String>>>,
}

impl Session {
    fn start() -> Session {
        let ran = Arc::<Mutex<Vec<String>>>::default();
        let log = ran.clone();
        let db = Database::observed(libraries(), move |query| log.lock().unwrap().push(query));
        let mut session = Session { db: tenure_ownership::database(db, Options::default(), Vec::new()), ran };
        session.db.set_files(vec![source("Order.java", ORDER)]);
        session.db.set_files(vec![source("Shop.java", SHOP)]);
        session.db.expect_edits(&["Order.java".as_ref(), "Shop.java".as_ref()]);
        assert_eq!(session.edit("Shop.java", SHOP), 0);
        assert_eq!(session.runs("lower_body"), 8);
        // The first change to a file's declarations runs all their users again.
        session.edit("Order.java", &ORDER.replace("    int size", "    int spare;\n    int size"));
        session.edit("Order.java", ORDER);
        session
    }

    /// Gives the number of diagnostics afterwards.
    fn edit(&mut self, path: &str, text: &str) -> usize {
        self.ran.lock().unwrap().clear();
        self.db.set_files(vec![source(path, text)]);
        tenure_ownership::diagnostics(&self.db).len()
    }

    fn runs(&self, query: &str) -> usize {
        self.ran.lock().unwrap().iter().filter(|name| *name == query).count()
    }

    fn work(&self) -> [usize; 3] {
        ["lower_body", "constraints", "check_annotations"].map(|query| self.runs(query))
    }
}

#[test]
fn moving_code_lowers_nothing() {
    let mut session = Session::start();
    session.edit("Order.java", &format!("// A comment.\n{}", ORDER.replace("{ ", "{\n\n ")));
    assert_eq!(session.work(), [0, 0, 0]);
}

#[test]
fn an_edit_in_a_body_lowers_that_body_alone_and_solves_only_if_its_constraints_change() {
    let mut session = Session::start();
    assert_eq!(
        session
            .edit("Order.java", &ORDER.replace("return items.size();", "int spare = 1; return items.size() + spare;")),
        0
    );
    assert_eq!(session.work(), [1, 1, 0]);
    assert_eq!(
        session.edit("Shop.java", &SHOP.replace("return order.items()", "order.items().clear(); return order.items()")),
        1
    );
    assert_eq!(session.work(), [1, 1, 1]);
    assert_eq!(session.runs("members") + session.runs("infer_qualifiers"), 0);
}

#[test]
fn a_new_method_leaves_the_other_bodies_alone() {
    let mut session = Session::start();
    session.edit(
        "Order.java",
        &ORDER.replace("    List<String> items()", "    void reset() { items.clear(); }\n    List<String> items()"),
    );
    assert_eq!(session.runs("lower_body"), 1);
}

#[test]
fn a_changed_signature_lowers_its_callers_and_an_annotation_nothing() {
    let mut session = Session::start();
    session.edit("Order.java", &ORDER.replace("int size()", "long size()"));
    assert_eq!(session.runs("lower_body"), 2);
    session.edit("Order.java", &ORDER.replace("int size()", "long size()").replace("@Rep", "@Peer"));
    assert_eq!(session.runs("lower_body"), 0);
}

#[test]
fn the_first_edit_to_a_member_leaves_alone_the_files_that_only_name_its_class() {
    let mut session = Session::start();
    let till = "final class Till { int count(Shop shop) { return shop.hashCode(); } }";
    let holder = "class Holder { static Shop shop; static int size() { return 1; } }";
    let far = "class Far { int size() { return Holder.size(); } }";
    session.db.set_files(vec![source("Till.java", till), source("Holder.java", holder)]);
    session.edit("Far.java", far);
    session.edit("Shop.java", &SHOP.replace("int peek", "long peek"));
    assert_eq!(
        (session.runs("lower_file"), session.runs("programs_in")),
        (1, 1),
        "only `Till` uses a member of `Shop`"
    );
}

#[test]
fn purity_after_any_edits_to_a_cyclic_call_graph_is_that_of_a_fresh_start() {
    const METHODS: usize = 8;
    let pure = |db: &Database| {
        Vec::from_iter(tenure_ownership::pure_methods(db, db.files()[0]).into_iter().map(|slot| slot.name))
    };
    let (mut random, mut bodies) = (fastrand::Rng::with_seed(9), vec!["return null;".to_owned(); METHODS]);
    let (mut db, mut counts) = (workspace(Discipline::Universe, Vec::new()), BTreeSet::new());
    for _ in 0..1500 {
        let [first, second] = [(); 2].map(|()| random.usize(..METHODS));
        bodies[random.usize(..METHODS)] = match random.u8(..8) {
            0 => "other.count++; return null;".to_owned(),
            1 => "return other;".to_owned(),
            2 => format!("m{first}(new Cell()).count++; return next;"),
            3 => format!("return new Cell().m{first}(other);"),
            4 | 5 => format!("return other.m{first}(this);"),
            _ => format!("return m{first}(m{second}(other));"),
        };
        let methods: String =
            bodies.iter().zip(0..).map(|(body, at)| format!("Cell m{at}(Cell other) {{ {body} }}\n")).collect();
        let text = format!("class Cell {{ int count; Cell next;\n{methods} }}");
        db.set_files(vec![source("Cell.java", &text)]);
        assert_eq!(pure(&db), pure(&workspace(Discipline::Universe, vec![source("Cell.java", &text)])), "{text}");
        counts.insert(pure(&db).len());
    }
    assert!(counts.len() > METHODS / 2, "the number of pure methods was only ever {counts:?}");
}

#[test]
fn in_a_large_workspace_a_hover_after_an_edit_is_provisional_until_inference_has_run() {
    let mut session = Session::start();
    let filler: String =
        (0..4000).map(|at| format!("Big m{at}(Big a, Big b) {{ a.next = b.next; return a.m0(b, this); }}\n")).collect();
    session.db.set_files(vec![source("Big.java", &format!("class Big {{ Big next;\n{filler} }}"))]);
    tenure_ownership::infer(&session.db);
    let edited = SHOP.replace("return order.items().size();", "var seen = order.items(); return seen.size();");
    session.edit("Shop.java", &edited);
    let hover = |db: &Database| {
        let (file, offset) = (db.file("Shop.java".as_ref()).unwrap(), edited.find("seen").unwrap() as u32);
        let description = tenure_ownership::describe_promptly(db, file, offset).remove(0);
        (description.headline, description.facts.iter().any(|fact| fact.contains("catching up")))
    };
    assert_eq!(hover(&session.db), ("@Any List<String> seen".to_owned(), true));
    assert_eq!(session.runs("infer_qualifiers"), 0);
    tenure_ownership::infer(&session.db);
    assert_eq!(hover(&session.db), ("@Any List<String> seen".to_owned(), false));
}

#[test]
fn nor_does_it_wait_for_the_inference_of_owners() {
    let filler: String = (0..2000).map(|at| format!("void m{at}() {{}}\n")).collect();
    let text =
        format!("class Node/*<owner>*/ {{ Node/*<this>*/ own; Node loose; void link() {{ loose = own; }}\n{filler} }}");
    let mut db = workspace(Discipline::Gradual, vec![source("Node.java", &text)]);
    tenure_ownership::infer(&db);
    db.set_files(vec![source("Node.java", &text.replace("m0() {}", "m0() { link(); }"))]);
    let proposes = |db: &Database| {
        let description = tenure_ownership::describe_promptly(db, db.files()[0], text.find("loose").unwrap() as u32);
        description[0].facts.iter().any(|fact| fact.contains("inference proposes `this`"))
    };
    assert!(!proposes(&db));
    tenure_ownership::infer(&db);
    assert!(proposes(&db));
}

#[test]
fn diagnostics_after_any_edits_among_many_annotations_are_those_of_a_fresh_start() {
    edit_among_annotations(600, "");
}

#[test]
fn so_they_are_where_annotations_reach_far_and_flood() {
    let reader = |at| format!("Cell seen{at}; void read{at}(C{} from) {{ seen{at} = from.get(); }}\n", at % 2);
    let writer = |at| format!("void write{at}() {{ seen1.count++; }}\n");
    let members: String = (0..240).map(reader).chain((0..40).map(writer)).collect();
    let floods = edit_among_annotations(250, &format!("class Crowd {{ {members} }}"));
    assert!(floods > 20, "{floods}");
}

/// `fixed` is code that uses the edited classes. Gives how many of the states had a flood.
fn edit_among_annotations(edits: usize, fixed: &str) -> usize {
    let mut floods = 0;
    const CLASSES: usize = 5;
    let shown = |db: &Database| {
        let place = |at: tenure_java::FileSpan| (at.file.path(db).to_owned(), at.span);
        let route = |found: &Diagnostic| Vec::from_iter(found.route.iter().map(|note| place(note.at)));
        BTreeSet::from_iter(
            tenure_ownership::diagnostics(db)
                .iter()
                .map(|found| (place(found.at), found.message.clone(), route(found))),
        )
    };
    for (discipline, owned) in
        [(Discipline::Universe, "Rep"), (Discipline::Classic, "RepRep"), (Discipline::Oigj, "Dominator")]
    {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(4), BTreeSet::new());
        let mut parts = vec![[""; 4].map(String::from); CLASSES];
        let file = |at: usize, [mark, get, put, run]: &[String; 4]| {
            let members = format!(
                "Cell get() {{ {get} return kept; }}\n void put(Cell given) {{ {put} }}\n void run() {{ {run} }}"
            );
            source(
                &format!("C{at}.java"),
                &format!("class C{at} {{ {mark} Cell own; Cell kept; Object any;\n {members} }}"),
            )
        };
        let all = |parts: &[[String; 4]]| {
            let cell = source("Cell.java", &format!("class Cell {{ int count; }} {fixed}"));
            Vec::from_iter(parts.iter().enumerate().map(|(at, parts)| file(at, parts)).chain([cell]))
        };
        let mut db = workspace(discipline, all(&parts));
        for _ in 0..edits {
            let (class, part, other) =
                (random.usize(..CLASSES), random.usize(..4), format!("((C{}) any)", random.usize(..CLASSES)));
            let value =
                [format!("{other}.get()").as_str(), "own", "own", "kept", if part == 2 { "given" } else { "null" }]
                    [random.usize(..5)]
                .to_owned();
            parts[class][part] = match random.u8(..5) {
                choice if part == 0 => {
                    if choice < 3 {
                        format!("/*@{owned}*/")
                    } else {
                        String::new()
                    }
                }
                _ if part == 1 => format!("if (own != null) return {value};"),
                _ if part == 3 && random.bool() => format!("{other}.get().count++;"),
                0 => format!("kept = {value};"),
                1 => format!("own = {value};"),
                2 => format!("{other}.put({value});"),
                3 => format!("Cell cell = {value}; cell.count++;"),
                _ => String::new(),
            };
            db.set_files(all(&parts));
            assert_eq!(shown(&db), shown(&workspace(discipline, all(&parts))), "{discipline:?}: {parts:#?}");
            counts.insert(shown(&db).len());
            let is_of_flood =
                |found: &Diagnostic| found.help.as_ref().is_some_and(|help| help.contains("only the nearest"));
            floods += usize::from(tenure_ownership::diagnostics(&db).iter().any(is_of_flood));
        }
        assert!(counts.len() > 3, "{discipline:?}: the number of diagnostics was only ever {counts:?}");
    }
    floods
}
