//! The names by which a file can refer to classes, and the imports that it needs for them.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use tenure_java::{Db, File, Scope, classes_in};
use tenure_syntax::Name;
use tenure_syntax::decl::{Import, ImportKind};
use tenure_syntax::tokens::{self, TokenKind};

use super::Layout;
use super::spelling::{exists, marks_in};
use crate::TextEdit;

#[derive(Clone, Copy)]
enum Naming {
    Visible,
    NeedsImport,
    Qualified,
}

pub struct Imports<'db> {
    db: &'db dyn Db,
    file: File,
    namings: FxHashMap<String, Naming>,
    needed: BTreeSet<String>,
    capitalised_words: OnceCell<FxHashSet<&'db str>>,
}

impl<'db> Imports<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        Self { db, file, namings: FxHashMap::default(), needed: BTreeSet::new(), capitalised_words: OnceCell::new() }
    }

    /// The simple name of a top-level class, or the qualified one where the simple name means something else.
    pub fn name(&mut self, class: &str) -> String {
        let (package, simple) = class.rsplit_once('.').unwrap_or(("", class));
        let naming = self.namings.get(class).copied().unwrap_or_else(|| self.naming(class, package, simple));
        self.namings.insert(class.into(), naming);
        match naming {
            Naming::Qualified => return class.into(),
            Naming::NeedsImport => self.add(class),
            Naming::Visible => {}
        }
        simple.into()
    }

    pub fn add(&mut self, class: &str) {
        self.needed.insert(class.into());
    }

    fn naming(&self, class: &str, package: &str, simple: &str) -> Naming {
        let imports = self.file.imports(self.db);
        let has = |kind, path: &str| imports.list.iter().any(|import| import.kind == kind && &*import.path == path);
        let is_rival = |import: &Import| match import.kind {
            ImportKind::Type | ImportKind::Static => import.path.simple() == simple && &*import.path != class,
            ImportKind::OnDemand if &*import.path != package && !has(ImportKind::Type, class) => {
                exists(self.db, &format!("{}.{simple}", import.path))
            }
            _ => false,
        };
        let is_implied = ["java.lang", &imports.package].contains(&package);
        if imports.list.iter().any(is_rival) || self.is_hidden(class, Name::new(simple)) {
            Naming::Qualified
        } else if is_implied || has(ImportKind::Type, class) || has(ImportKind::OnDemand, package) {
            Naming::Visible
        } else if self.is_in_use(simple) {
            Naming::Qualified
        } else {
            Naming::NeedsImport
        }
    }

    /// Whether, somewhere in the file, the simple name is that of another class or of a type variable.
    fn is_hidden(&self, class: &str, simple: Name) -> bool {
        let (db, file) = (self.db, self.file);
        classes_in(db, file).iter().zip(file.classes(db)).any(|(&id, decl)| {
            let mut variables = decl.methods.iter().flat_map(|method| &method.type_params).chain(&decl.type_params);
            let meant = Scope::of_class(file, id).class_named(db, simple);
            variables.any(|variable| variable.name == simple)
                || decl.name == simple && id.binary_name() != class
                || meant.is_some_and(|meant| meant.binary_name() != class)
        })
    }

    /// Whether the file uses the name for something that Tenure cannot see, which an import would hide.
    fn is_in_use(&self, simple: &str) -> bool {
        let words = self.capitalised_words.get_or_init(|| {
            let mut previous = "";
            let words = tokens::code(self.file.text(self.db)).map(|token| token.text);
            let unqualified = words.filter(|word| std::mem::replace(&mut previous, word) != ".");
            unqualified.filter(|word| word.starts_with(char::is_uppercase)).collect()
        });
        words.contains(simple) && !marks_in(self.db, self.file).any(|mark| mark.lacks_import && &*mark.name == simple)
    }

    /// The imports for the names given out since the last call.
    pub fn take_edits(&mut self) -> Vec<TextEdit> {
        let (layout, map) = (Layout(self.file.text(self.db)), self.file.map(self.db));
        let (needed, end) = (std::mem::take(&mut self.needed), layout.line_end());
        if needed.is_empty() {
            return Vec::new();
        }
        let imports = self.file.imports(self.db).list.iter().zip(&map.imports);
        let ordinary: Vec<_> =
            imports.filter(|(it, _)| matches!(it.kind, ImportKind::Type | ImportKind::OnDemand)).collect();
        let Some((_, first)) = ordinary.first() else {
            let lines = needed.iter().map(|class| format!("import {class};")).collect::<Vec<_>>().join(end);
            return vec![match map.imports.last().copied().or(map.package) {
                Some(last) => TextEdit::insert(past_remark(layout, last.end), format!("{end}{end}{lines}")),
                None => TextEdit::insert(past_file_header(layout), format!("{lines}{end}{end}")),
            }];
        };
        let insert = |class: &String| match ordinary.iter().rfind(|(import, _)| *import.path < **class) {
            Some((_, last)) => TextEdit::insert(past_remark(layout, last.end), format!("{end}import {class};")),
            None => TextEdit::insert(first.start, format!("import {class};{end}")),
        };
        needed.iter().map(insert).collect()
    }
}

/// The end of the line, if no code follows the offset on it.
fn past_remark(layout: Layout, offset: u32) -> u32 {
    let rest = layout.rest_of_line(offset);
    if rest.trim().is_empty() || rest.trim_start().starts_with("//") { offset + rest.len() as u32 } else { offset }
}

/// Past the opening comments, such as a licence, that a blank line sets apart from what follows.
fn past_file_header(layout: Layout) -> u32 {
    let mut start = 0;
    let mut comment_end = None;
    for token in tokens::tokens(layout.0) {
        let gap = comment_end.map_or("", |end| &layout.0[end as usize..token.start as usize]);
        if gap.matches(layout.line_end()).count() > 1 {
            start = layout.start_of_line(token.start);
        }
        if token.kind != TokenKind::Comment {
            break;
        }
        comment_end = Some(token.end());
    }
    start
}
