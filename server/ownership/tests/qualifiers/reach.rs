//! How far an annotation is followed, and what is reported of it.

use tenure_ownership::{Diagnostic, Discipline};

use crate::{source, workspace};

const ORDER: &str = "import java.util.*;
class Order {
    private final /*@Rep*/ List<String> items = new ArrayList<>();
    private final /*@Rep*/ List<String> notes = new ArrayList<>();
    List<String> items() { return items; }
    List<String> view() { return items(); }
    List<String> notes() { return notes; }
}";

fn check(others: String) -> Vec<Diagnostic> {
    let text = format!("import java.util.*;\n{others}");
    tenure_ownership::diagnostics(&workspace(
        Discipline::Universe,
        vec![source("Order.java", ORDER), source("Others.java", &text)],
    ))
}

fn clients(count: usize, statement: &str) -> String {
    (0..count).map(|at| format!("class Client{at} {{ void run(Order order, Hub hub) {{ {statement} }} }}\n")).collect()
}

fn says_more_are_hidden(found: &Diagnostic) -> bool {
    found.help.as_ref().is_some_and(|help| help.contains("only the nearest are shown"))
}

#[test]
fn every_change_through_a_getter_is_reported_however_many_there_are() {
    let found = check(format!("class Hub {{}}\n{}", clients(500, "order.view().clear();")));
    assert_eq!(found.iter().filter(|found| found.code == "foreign-write").count(), 500);
    assert!(!found.iter().any(says_more_are_hidden));
}

const HUB: &str = "class Hub {
    List<String> first, second;
    void take(Order order) { first = order.items(); second = first; }
    void near(Order order) { order.items().clear(); }
    void unrelated(Order order) { order.notes().clear(); }
}\n";

#[test]
fn a_few_distant_errors_are_all_reported() {
    let found = check(format!("{HUB}{}", clients(20, "hub.second.clear();")));
    assert_eq!(found.len(), 22);
    assert!(!found.iter().any(says_more_are_hidden));
}

#[test]
fn of_a_flood_the_nearest_errors_are_reported_and_other_annotations_are_still_checked() {
    let text = format!("{HUB}{}", clients(500, "hub.second.clear();"));
    let found = check(text.clone());
    let (flood, others): (Vec<_>, Vec<_>) = found.iter().partition(|found| says_more_are_hidden(found));
    let is_at = |found: &Diagnostic, call: &str| {
        format!("import java.util.*;\n{text}")[found.at.span.range()].starts_with(call)
    };
    assert_eq!((flood.len(), others.len()), (10, 1));
    assert!(flood.iter().any(|found| is_at(found, "order.items().clear")));
    assert!(is_at(others[0], "order.notes().clear"));
}

#[test]
fn a_leak_is_followed_through_thousands_of_getters() {
    let getters: String =
        (1..=3000).map(|at| format!("List<String> get{at}() {{ return get{}(); }}\n", at - 1)).collect();
    let text = format!(
        "class Chain {{ Order order; List<String> get0() {{ return order.items(); }}\n{getters} void end() {{ get3000().clear(); }} }}"
    );
    assert_eq!(check(text).iter().map(|found| found.code).collect::<Vec<_>>(), ["foreign-write"]);
}
