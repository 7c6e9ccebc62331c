//! The declarations of a file, found by their place.

use tenure_java::{ClassId, Database, Db, File, Role, classes_in};
use tenure_syntax::decl::{ClassDecl, FieldDecl, MethodDecl, Nesting, Origin};
use tenure_syntax::{Span, SpanId};

/// The files that are not generated.
pub fn editable_files(db: &Database) -> Vec<File> {
    tenure_ownership::sources(db).iter().copied().filter(|file| file.role(db) == Role::Source).collect()
}

/// A class's declaration with its ranges.
#[derive(Clone, Copy)]
pub struct Class<'db> {
    pub id: ClassId,
    pub decl: &'db ClassDecl,
    spans: &'db [Span],
}

/// Each comes before those that it encloses.
pub fn classes(db: &dyn Db, file: File) -> impl Iterator<Item = Class<'_>> {
    let declarations = classes_in(db, file).iter().zip(file.classes(db)).zip(&file.map(db).classes);
    declarations.map(|((&id, decl), spans)| Class { id, decl, spans })
}

/// Outermost first.
pub fn classes_around(db: &dyn Db, file: File, offset: u32) -> impl Iterator<Item = Class<'_>> {
    classes(db, file).filter(move |class| class.span(class.decl.span).touches(offset))
}

impl<'db> Class<'db> {
    pub fn span(self, id: SpanId) -> Span {
        self.spans.get(id.0 as usize).copied().unwrap_or_default()
    }

    pub fn written_methods(self) -> impl Iterator<Item = &'db MethodDecl> {
        self.decl.methods.iter().filter(|method| method.origin != Origin::Generated)
    }

    pub fn method_at(self, offset: u32) -> Option<&'db MethodDecl> {
        self.written_methods().filter(|method| self.span(method.span).touches(offset)).last()
    }

    /// Of several declarators in one statement, the last that starts before the offset.
    pub fn field_at(self, offset: u32) -> Option<&'db FieldDecl> {
        // What Lombok adds comes last, and the others in order of place.
        let is_written = |field: &FieldDecl| {
            field.origin != Origin::Generated || self.span(self.decl.body_span).contains(self.span(field.name_span))
        };
        let count = self.decl.fields.iter().rposition(is_written);
        let fields = &self.decl.fields[..count.map_or(0, |last| last + 1)];
        let next = fields.partition_point(|field| self.span(field.name_span).start <= offset);
        fields[next.saturating_sub(1)..].iter().take(2).find(|field| self.span(field.span).touches(offset))
    }
}

/// The declaration around the offset, as `Shop.cancel`. Local classes are part of the member that holds them.
pub fn member_name(db: &dyn Db, file: File, offset: u32) -> String {
    let around = classes_around(db, file, offset);
    let around: Vec<_> =
        around.take_while(|it| matches!(it.decl.nesting, Nesting::TopLevel | Nesting::Member)).collect();
    let member = around.last().and_then(|class| {
        let field = class.field_at(offset).map(|field| field.name);
        field.or(class.method_at(offset).map(|method| method.key.name))
    });
    let names: Vec<_> = around.iter().map(|class| class.decl.name).chain(member).map(|name| name.as_str()).collect();
    names.join(".")
}
