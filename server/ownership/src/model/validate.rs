//! Mistakes in stub files.

use std::path::PathBuf;

use tenure_java::{ClassId, Db};
use tenure_syntax::decl::{ClassDecl, MethodDecl, Origin};
use tenure_syntax::{Annotation, Span, SpanId};

use super::builtin;
use super::stub::{CLASS_MARKS, METHOD_MARKS, PARAM_MARKS, describes};
use crate::settings::Settings;

/// A `bad-stub` diagnostic. Stub files are not part of the workspace, so it has a path of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StubProblem {
    pub path: PathBuf,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

struct Validation<'a> {
    db: &'a dyn Db,
    path: PathBuf,
    spans: &'a [Span],
    problems: &'a mut Vec<StubProblem>,
    /// Entries since a later release than this need not be there.
    release: u32,
}

fn nearest<'a>(word: &str, choices: impl Iterator<Item = &'a str>) -> Option<String> {
    let (distance, best) = choices.map(|choice| (strsim::levenshtein(word, choice), choice)).min()?;
    (distance <= word.len().div_ceil(3)).then(|| format!("did you mean `{best}`?"))
}

impl Validation<'_> {
    fn report(&mut self, span: SpanId, message: String, help: Option<String>) {
        self.problems.push(StubProblem { path: self.path.clone(), span: self.spans[span.0 as usize], message, help });
    }

    fn marks(&mut self, annotations: &[Annotation], allowed: &[&str], place: &str) {
        for annotation in annotations.iter().filter(|annotation| !allowed.contains(&annotation.name.as_str())) {
            let listed = || format!("{place} takes `@{}`", allowed.join("`, `@"));
            let help = nearest(&annotation.name, allowed.iter().copied()).unwrap_or_else(listed);
            self.report(annotation.span, format!("`@{}` is not a mark for {place}", annotation.name), Some(help));
        }
    }

    fn is_due(&self, annotations: &[Annotation]) -> bool {
        let since =
            annotations.iter().find(|annotation| &*annotation.name == "Since").and_then(|since| since.arg("value"));
        since.and_then(|arg| arg.value.parse::<u32>().ok()).is_none_or(|since| since <= self.release)
    }

    fn class(&mut self, decl: &ClassDecl) {
        self.marks(&decl.annotations, CLASS_MARKS, "a class");
        let class = ClassId::named(decl.binary_name);
        let exists = class.outline(self.db).exists;
        if !exists && self.is_due(&decl.annotations) {
            let help = "check its name and package, or add its jar with `--classpath`".to_owned();
            self.report(decl.name_span, format!("there is no class `{}`", decl.binary_name), Some(help));
        }
        for method in decl.methods.iter().filter(|method| method.origin == Origin::Written) {
            self.marks(&method.annotations, METHOD_MARKS, "a method");
            method.params.iter().for_each(|param| self.marks(&param.annotations, PARAM_MARKS, "a parameter"));
            if exists && self.is_due(&method.annotations) {
                self.method(class, method);
            }
        }
    }

    fn method(&mut self, class: ClassId, entry: &MethodDecl) {
        let (db, name) = (self.db, entry.key.name);
        let members = class.members(db);
        if members.methods_named(name).any(|method| describes(db, entry, method)) {
            return;
        }
        let inherited = tenure_java::methods_named(db, class, name).iter().find(|method| describes(db, entry, method));
        let overloads: Vec<_> = members
            .methods_named(name)
            .map(|method| {
                format!("`({})`", method.params.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
            })
            .collect();
        let help = match inherited {
            Some(method) => Some(format!("it is inherited; list it in `{}`", method.id.class.binary_name())),
            None if overloads.is_empty() => {
                nearest(&name, members.methods.iter().map(|method| method.id.key.name.as_str()))
            }
            None => Some(format!("it takes {}", overloads.join(" or "))),
        };
        let what = if entry.result.is_none() { "constructor".to_owned() } else { format!("method `{name}`") };
        self.report(
            entry.name_span,
            format!("`{}` declares no {what} with these parameters", class.simple_name()),
            help,
        );
    }
}

fn validate(db: &dyn Db, path: PathBuf, text: &str, release: u32) -> Vec<StubProblem> {
    let parsed = tenure_syntax::parse(text, "");
    let mut problems = Vec::new();
    let unreadable = parsed.map.syntax_error.map(|span| (span, "this part of the stub file is not Java".to_owned()));
    let skipped = parsed.map.skipped.as_ref().map(|why| (Span::default(), format!("the stub file is not read: {why}")));
    problems.extend(unreadable.or(skipped).map(|(span, message)| StubProblem {
        path: path.clone(),
        span,
        message,
        help: None,
    }));
    for (decl, spans) in parsed.classes.iter().zip(&parsed.map.classes) {
        Validation { db, path: path.clone(), spans, problems: &mut problems, release }.class(decl);
    }
    problems
}

/// The mistakes in the user's stub files. An entry with `@Since` may be missing.
#[salsa::tracked(returns(deref))]
pub fn stub_problems(db: &dyn Db) -> Vec<StubProblem> {
    Settings::get(db).stubs(db).iter().flat_map(|file| validate(db, file.path.clone(), &file.text, 0)).collect()
}

/// Where the built-in model disagrees with the libraries, whose JDK is of this `release`.
pub fn builtin_problems(db: &dyn Db, release: u32) -> Vec<StubProblem> {
    builtin::FILES
        .iter()
        .flat_map(|(package, text)| validate(db, format!("{package}.astub").into(), text, release))
        .collect()
}
