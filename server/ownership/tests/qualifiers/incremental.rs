//! Which queries an edit runs again.

use std::sync::{Arc, Mutex};

use tenure_java::Database;
use tenure_ownership::Options;

use crate::{libraries, source};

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
        ["Order.java", "Shop.java"].iter().for_each(|path| session.db.expect_edits(path.as_ref()));
        assert_eq!(session.edit("Shop.java", SHOP), 0);
        assert_eq!(session.runs("lower_body"), 8);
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
