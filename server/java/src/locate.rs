//! The classes and bodies of a file, and the way from ids back to ranges.
//!
//! Asking for a range reads the source map, which changes with every keystroke. Nothing that is costly to
//! recompute may do it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenure_syntax::body::Body;
use tenure_syntax::decl::Member;
use tenure_syntax::{Name, Span, SpanId};

use crate::{ClassId, Db, File, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileSpan {
    pub file: File,
    pub span: Span,
}

/// A member of a top-level or member class that has code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BodyId {
    pub file: File,
    /// The binary name of the class.
    pub class: Name,
    pub member: Member,
}

/// Every class of a file, in the order of its declarations.
#[salsa::tracked(returns(deref))]
pub fn classes_in(db: &dyn Db, file: File) -> Vec<ClassId> {
    file.class_names(db).iter().map(|&name| ClassId::declared_in(db, file, name)).collect()
}

#[salsa::tracked(returns(deref))]
pub fn bodies_in(db: &dyn Db, file: File) -> Vec<BodyId> {
    file.bodies(db).iter().map(|body| BodyId { file, class: body.code.class, member: body.code.member }).collect()
}

#[salsa::tracked]
fn body_indices(db: &dyn Db, file: File) -> FxHashMap<BodyId, usize> {
    bodies_in(db, file).iter().copied().zip(0..).collect()
}

/// Runs again for every body of an edited file, and shields the bodies that did not change.
#[salsa::tracked(returns(as_ref))]
fn body_syntax(db: &dyn Db, body: BodyId, _: ()) -> Option<Arc<Body>> {
    Some(body.file.bodies(db)[body.index(db)?].clone())
}

impl BodyId {
    /// `None` once the member is gone.
    pub fn syntax(self, db: &dyn Db) -> Option<&Body> {
        if self.file.is_edited(db) {
            body_syntax(db, self, ()).map(Arc::as_ref)
        } else {
            Some(&self.file.bodies(db)[self.index(db)?])
        }
    }

    /// Its place among the file's bodies.
    pub(crate) fn index(self, db: &dyn Db) -> Option<usize> {
        body_indices(db, self.file).get(&self).copied()
    }

    pub fn class(self, db: &dyn Db) -> ClassId {
        ClassId::declared_in(db, self.file, self.class)
    }

    /// The body that holds the code of `member`, which for a local class is that of the member around it.
    pub fn containing(db: &dyn Db, class: ClassId, mut member: Member) -> Option<BodyId> {
        let mut holder = class;
        for outline in class.enclosing(db).map(|around| around.outline(db)) {
            if let (Some(outer), Some(within)) = (outline.outer, outline.within) {
                (holder, member) = (outer, within);
            }
        }
        Some(BodyId { file: holder.outline(db).file?, class: Name::new(holder.binary_name()), member })
    }

    pub fn spans(self, db: &dyn Db) -> &[Span] {
        self.index(db).map_or(&[], |index| &self.file.map(db).bodies[index])
    }

    pub fn span(self, db: &dyn Db, id: SpanId) -> FileSpan {
        FileSpan { file: self.file, span: self.spans(db).get(id.0 as usize).copied().unwrap_or_default() }
    }
}

impl ClassId {
    /// The range of a span of the class's declaration; `None` if the class is not in the workspace.
    pub fn span(self, db: &dyn Db, id: SpanId) -> Option<FileSpan> {
        let outline = self.outline(db);
        let file = outline.file.filter(|_| outline.is_source)?;
        let index = classes_in(db, file).iter().position(|&class| class == self)?;
        Some(FileSpan { file, span: *file.map(db).classes[index].get(id.0 as usize)? })
    }

    /// The range of the name that `place` declares or belongs to.
    pub fn name_span(self, db: &dyn Db, place: Place) -> Option<FileSpan> {
        self.span(db, place.name(&self.source(db)?.decl)?.1)
    }
}

impl FileSpan {
    pub fn text(self, db: &dyn Db) -> &str {
        self.file.text(db).get(self.span.range()).unwrap_or_default()
    }
}
