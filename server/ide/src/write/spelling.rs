//! How a file writes its ownership annotations, and from which package it takes them.

use tenure_java::{ClassId, Db, File, Mark, Workspace, bodies_in, canonical_annotation, classes_in};
use tenure_syntax::decl::ImportKind;
use tenure_syntax::{Form, Name};

use crate::{Discipline, Style, vocabulary};

const HOME: &str = "tenure.qual";

pub struct Spelling<'db> {
    db: &'db dyn Db,
    file: File,
    qualifiers: Form,
    owner_lists: Form,
    /// Whether `tenure.qual` is there to import from, or the user says so.
    has_home: bool,
}

pub fn marks_in(db: &dyn Db, file: File) -> impl Iterator<Item = &Mark> {
    let declared = classes_in(db, file).iter().flat_map(move |class| class.marks(db)).map(|(_, mark)| mark);
    declared.chain(bodies_in(db, file).iter().flat_map(move |body| &body.flows(db).marks).map(|(_, mark)| mark))
}

pub fn exists(db: &dyn Db, class: &str) -> bool {
    ClassId::named(Name::new(class)).outline(db).exists
}

fn commonest<'m>(marks: impl Iterator<Item = &'m Mark>) -> Option<Form> {
    let forms: Vec<_> = marks.map(|mark| mark.form).collect();
    let count = |form: &Form| forms.iter().filter(|other| *other == form).count();
    [Form::Comment, Form::Angle, Form::Java].into_iter().filter(|form| count(form) > 0).max_by_key(count)
}

impl<'db> Spelling<'db> {
    pub fn of(db: &'db dyn Db, file: File, style: Option<Style>) -> Self {
        let imports = &file.imports(db).list;
        let resolves = exists(db, "tenure.qual.Rep");
        let imports_ours = imports.iter().any(|import| match import.kind {
            ImportKind::OnDemand => tenure_classfile::OWNERSHIP_PACKAGES.contains(&import.path.as_str()),
            _ => canonical_annotation(&import.path).is_some(),
        });
        let written = |lists| {
            let compiles = |mark: &&Mark| resolves || !mark.lacks_import;
            commonest(marks_in(db, file).filter(compiles).filter(|mark| vocabulary::is_owner_list(&mark.name) == lists))
        };
        let (qualifiers, lists) = match style {
            Some(Style::Annotation) => (Some(Form::Java), None),
            Some(Style::Comment) => (Some(Form::Comment), None),
            None => (written(false), written(true)),
        };
        let in_java = qualifiers.or(lists).map_or(resolves || imports_ours, |form| form == Form::Java);
        Spelling {
            db,
            file,
            qualifiers: if in_java { Form::Java } else { Form::Comment },
            owner_lists: lists.unwrap_or(if in_java { Form::Java } else { Form::Angle }),
            has_home: resolves || style.is_some() || imports.iter().any(|import| import.path.starts_with(HOME)),
        }
    }

    pub fn form(&self, annotation: &str) -> Form {
        let is_list = vocabulary::is_owner_list(annotation);
        match if is_list { self.owner_lists } else { self.qualifiers } {
            Form::Java if self.class_of(annotation).is_none() && is_list => Form::Angle,
            Form::Java if self.class_of(annotation).is_none() => Form::Comment,
            form => form,
        }
    }

    /// The qualified name under which this file can have the annotation, if there is one that compiles.
    pub fn class_of(&self, annotation: &str) -> Option<String> {
        let imports = &self.file.imports(self.db).list;
        let is_it = |class: &str| canonical_annotation(class).is_some_and(|name| &*name == annotation);
        if let Some(import) = imports.iter().find(|import| import.kind == ImportKind::Type && is_it(&import.path)) {
            return Some(import.path.to_string());
        }
        let packages = imports.iter().filter_map(|import| match import.kind {
            ImportKind::OnDemand => Some(import.path.as_str()),
            _ => import.path.as_str().rsplit_once('.').map(|(package, _)| package),
        });
        let mut classes = packages
            .filter(|package| tenure_classfile::OWNERSHIP_PACKAGES.contains(package))
            .flat_map(|package| [annotation, "Readonly"].map(|simple| (package, format!("{package}.{simple}"))));
        let used = classes.find(|(package, class)| is_it(class) && self.offers(package, class, annotation));
        used.map(|(_, class)| class).or_else(|| self.has_home.then(|| format!("{HOME}.{annotation}")))
    }

    /// A package that Tenure cannot see is taken to hold the qualifiers of its own discipline.
    fn offers(&self, package: &str, class: &str, annotation: &str) -> bool {
        if Workspace::get(self.db).libraries(self.db).has_package(package) || exists(self.db, class) {
            return exists(self.db, class);
        }
        let discipline = match package {
            HOME => return true,
            _ if package.contains("oigj") => Discipline::Oigj,
            _ if package.contains("ownership") => Discipline::Classic,
            _ => Discipline::Universe,
        };
        vocabulary::find(annotation).is_some_and(|word| word.disciplines == [discipline])
    }
}
