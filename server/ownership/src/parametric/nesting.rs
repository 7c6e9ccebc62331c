//! Owner environments: what a class or method knows of how its owners nest.

use tenure_java::{ClassId, Db, MethodId, Place};

use super::finding::{Finding, OWNER_LIST, OWNER_NESTING, Table};
use super::list::{owner_words, words};
use super::owner::Owner;
use super::scope::Scope;
use super::{Cx, Policy};

/// `inner ≼ outer`, or its denial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub inner: Owner,
    pub outer: Owner,
    pub holds: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Environment {
    /// What the rules say: the first owner is inside all others.
    pub implied: Vec<Fact>,
    /// What `@Where` says, which each use must prove.
    pub stated: Vec<Fact>,
    pub findings: Vec<Finding>,
}

fn check_parameter_names(scope: Scope, place: Place, findings: &mut Vec<Finding>) {
    let table = Table::Class(scope.class);
    for mark in scope.class.marks_at(scope.cx.db, place).filter(|mark| &*mark.name == "OwnerParams") {
        let (Some(arg), names) = (mark.arg("value"), owner_words(mark)) else { continue };
        let fault = names.iter().enumerate().find_map(|(index, &word)| match (word.text, word.after_space()) {
            (_, Some(second)) => Some((second, format!("expected a comma before `{}`", second.text))),
            ("", _) => Some((word, "the name of an owner parameter is missing here".to_owned())),
            (name, _) if !word.is_name() || ["this", "world"].contains(&name) => {
                Some((word, format!("`{name}` cannot be the name of an owner parameter")))
            }
            (name, _) if names[..index].iter().any(|earlier| earlier.text == name) => {
                Some((word, format!("the owner parameter `{name}` is declared twice")))
            }
            _ => None,
        });
        let unclosed =
            || Some((*mark.arg("unclosed").and(names.last())?, "this list lacks its closing `>`".to_owned()));
        findings.extend(
            fault.or_else(unclosed).map(|(word, message)| Finding::new(OWNER_LIST, table.word(arg, word), message)),
        );
    }
}

#[salsa::tracked]
fn environment(db: &dyn Db, class: ClassId, place: Place, policy: Policy) -> Environment {
    let cx = Cx { db, policy };
    let (scope, table, mut found) = (Scope::of_place(cx, class, place), Table::Class(class), Environment::default());
    let (formals, first) = (cx.formals(class), cx.first_owner(class));
    let (params, variables) = match scope.method {
        Some(method) => {
            let params = (0..cx.signature(method).owner_params.len()).map(|at| Owner::MethodParam(method, at as u8));
            (params.collect(), method.get(db).map_or(&[][..], |method| &method.type_params))
        }
        None => {
            (formals.owners[..formals.names.len()].to_vec(), &class.outline(db).params[..class.outline(db).own_params])
        }
    };
    if !scope.is_static {
        let others = params.into_iter().chain(variables.iter().map(|&variable| Owner::OfVariable(variable)));
        found.implied.extend(others.filter(|&outer| outer != first).map(|outer| Fact {
            inner: first,
            outer,
            holds: true,
        }));
    }
    check_parameter_names(scope, place, &mut found.findings);
    for arg in class.marks_at(db, place).filter(|mark| &*mark.name == "Where").filter_map(|mark| mark.arg("value")) {
        for word in words(arg) {
            let Some((inner, outer, holds)) = word.constraint() else {
                let malformed = Finding::new(OWNER_LIST, table.word(arg, word), "expected a constraint");
                found.findings.push(malformed.help("write `a <= b` if `a` is inside `b`, or `a !<= b` if it is not"));
                continue;
            };
            match scope.resolve(arg, inner, true).and_then(|inner| Ok((inner, scope.resolve(arg, outer, true)?))) {
                Ok((inner, outer))
                    if holds && outer == Owner::This(class) && (inner == first || inner == Owner::World) =>
                {
                    let message = format!("`{}` can never hold: an object is inside its owner", word.text);
                    found.findings.push(Finding::new(OWNER_NESTING, table.word(arg, word), message));
                }
                Ok((inner, outer)) => found.stated.push(Fact { inner, outer, holds }),
                Err(wrong) => found.findings.push(wrong.finding(table, arg)),
            }
        }
    }
    found
}

impl<'db> Cx<'db> {
    pub fn class_environment(self, class: ClassId) -> &'db Environment {
        environment(self.db, class, Place::Class, self.policy)
    }

    pub fn method_environment(self, method: MethodId) -> &'db Environment {
        environment(self.db, method.class, Place::Method(method.key), self.policy)
    }
}

impl Scope<'_> {
    /// All that is known here of the owner parameters in scope.
    pub fn facts(self) -> Vec<Fact> {
        let cx = self.cx;
        let environments = self.levels().flat_map(|level| {
            let of_class = (!level.is_static).then(|| cx.class_environment(level.class));
            of_class.into_iter().chain(level.method.map(|method| cx.method_environment(method)))
        });
        environments.flat_map(|each| each.implied.iter().chain(&each.stated)).copied().collect()
    }
}
