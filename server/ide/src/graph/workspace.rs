//! The graph of what is written and inferred in the workspace.

use rustc_hash::FxHashMap;
use tenure_java::{ClassId, Database, classes_in};
use tenure_ownership::{ReferenceKind, references};
use tenure_syntax::decl::Nesting;

use super::{Class, Edge, EdgeKind, Graph};

pub fn of_workspace(db: &Database) -> Graph {
    tenure_ownership::prepare(db, true, &|_, _| ());
    let files = crate::outline::editable_files(db);
    let (mut classes, mut indices) = (Vec::new(), FxHashMap::default());
    let mut index_of = |class| {
        *indices.entry(class).or_insert_with(|| {
            classes.push(named(db, class));
            classes.len() - 1
        })
    };
    for &class in files.iter().flat_map(|&file| classes_in(db, file)) {
        if matches!(class.outline(db).nesting, Nesting::TopLevel | Nesting::Member) {
            index_of(class);
        }
    }
    let mut edges = Vec::new();
    for reference in db.par_map(&files, |db, &file| references(db, file)).into_iter().flatten() {
        let kind = match reference.kind {
            ReferenceKind::Owning => EdgeKind::Owning,
            ReferenceKind::Peer => EdgeKind::Peer,
            ReferenceKind::Crossing => EdgeKind::Crossing,
        };
        edges.push(Edge { from: index_of(reference.from), to: index_of(reference.to), field: reference.field, kind });
    }
    Graph { classes, edges }
}

fn named(db: &Database, class: ClassId) -> Class {
    let mut names: Vec<_> = class.enclosing(db).map(ClassId::simple_name).collect();
    names.reverse();
    let outline = class.outline(db);
    let path = outline.file.filter(|_| outline.is_source).map(|file| file.path(db).into());
    Class { package: class.package().into(), name: names.join("."), path }
}
