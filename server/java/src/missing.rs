//! What a file uses and Tenure cannot see, so that a missing classpath never passes for a clean result.

use rustc_hash::FxHashSet;
use tenure_syntax::Name;
use tenure_syntax::decl::ImportKind;

use crate::names::Names;
use crate::{Db, File, Workspace, bodies_in, classes_in};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Unresolved {
    /// Types in signatures, and types, calls and names in bodies.
    pub count: usize,
    /// The package of each import that resolves to nothing.
    pub packages: Vec<Name>,
}

#[salsa::tracked]
fn source_packages(db: &dyn Db) -> FxHashSet<Name> {
    Workspace::get(db).files(db).iter().map(|file| file.imports(db).package).collect()
}

/// Whether `path`, imported on demand, is a package or a class that Tenure can see.
pub(crate) fn package_is_known(db: &dyn Db, file: File, path: Name) -> bool {
    Workspace::get(db).libraries(db).has_package(&path)
        || source_packages(db).contains(&path)
        || Names::new(db).qualified(file, &path).is_some()
}

/// The segments before the first that starts with a capital.
fn package_of(path: &str) -> Name {
    Name::new(
        &path.split('.').take_while(|segment| !segment.starts_with(char::is_uppercase)).collect::<Vec<_>>().join("."),
    )
}

#[salsa::tracked]
pub fn unresolved(db: &dyn Db, file: File) -> Unresolved {
    let mut count: usize = bodies_in(db, file).iter().map(|body| body.flows(db).unresolved as usize).sum();
    for class in classes_in(db, file) {
        let members = class.members(db);
        let in_methods = members.methods.iter().flat_map(|method| method.params.iter().chain([&method.result]));
        let types = members.fields.iter().map(|field| &field.ty).chain(in_methods).chain(&class.header(db).supertypes);
        count += types.filter(|ty| ty.has_unknown()).count();
    }
    let imports = file.imports(db).list.iter().filter(|_| count > 0);
    let missing = imports.filter(|import| match (import.kind, import.path.rsplit_once('.')) {
        (ImportKind::Module, _) => false,
        (ImportKind::OnDemand, _) => !package_is_known(db, file, import.path),
        (ImportKind::Static, Some((class, _))) => Names::new(db).qualified(file, class).is_none(),
        _ => Names::new(db).qualified(file, &import.path).is_none(),
    });
    let needs_no_jar = |package: &Name| {
        tenure_classfile::OWNERSHIP_PACKAGES.contains(&package.as_str()) || package.starts_with("lombok")
    };
    Unresolved {
        count,
        packages: missing.map(|import| package_of(&import.path)).filter(|package| !needs_no_jar(package)).collect(),
    }
}
