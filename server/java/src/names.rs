//! Which class a name stands for (JLS 6.5.5).

use rustc_hash::FxHashMap;
use tenure_syntax::decl::ImportKind;
use tenure_syntax::{Name, TypeKind};

use crate::{ClassId, Db, File, Source, Workspace};

/// Member classes are inherited, so resolving a name needs superclasses, whose names need resolving in turn.
/// While superclasses are being found, `finding` stands in for that query, so that cyclic code makes no query cycle.
pub(crate) struct Names<'db> {
    db: &'db dyn Db,
    finding: Option<FxHashMap<ClassId, Vec<ClassId>>>,
}

#[salsa::tracked(returns(deref))]
fn superclasses(db: &dyn Db, class: ClassId, _: ()) -> Vec<ClassId> {
    Names { db, finding: Some(FxHashMap::default()) }.superclasses(class)
}

/// The class that `name`, perhaps dotted, stands for inside `class`, or at the top level of `file`.
#[salsa::tracked(returns(copy))]
pub(crate) fn class_named(db: &dyn Db, file: File, class: Option<ClassId>, name: Name) -> Option<ClassId> {
    Names::new(db).dotted(file, class, &name)
}

/// What a file's imports bring into scope on demand.
#[salsa::tracked(returns(deref))]
fn open_packages(db: &dyn Db, file: File) -> Vec<Name> {
    let imports = &file.imports(db).list;
    let of_kind = |kind| imports.iter().filter(move |import| import.kind == kind).map(|import| import.path);
    let libraries = Workspace::get(db).libraries(db);
    let exported = of_kind(ImportKind::Module).flat_map(|module| libraries.module_exports(&module));
    of_kind(ImportKind::OnDemand)
        .chain([Name::new("java.lang")])
        .chain(exported.map(|package| Name::new(&package)))
        .collect()
}

impl<'db> Names<'db> {
    pub fn new(db: &'db dyn Db) -> Names<'db> {
        Names { db, finding: None }
    }

    fn superclasses(&mut self, class: ClassId) -> Vec<ClassId> {
        let Some(finding) = &mut self.finding else { return superclasses(self.db, class, ()).to_vec() };
        if let Some(found) = finding.get(&class) {
            return found.clone();
        }
        let Some(Source { file, decl }) = crate::class::head(self.db, class, ()) else {
            return class.header(self.db).supertypes.iter().filter_map(|ty| Some(ty.as_class()?.0)).collect();
        };
        finding.insert(class, Vec::new());
        let outer = class.outline(self.db).outer;
        let resolve = |written: &tenure_syntax::TypeRef| match written.kind {
            TypeKind::Named { name, local: None, .. } => tenure_syntax::with_stack(|| self.dotted(*file, outer, &name)),
            TypeKind::Named { name, local: Some(local), .. } => self.below_local(*file, local, &name),
            _ => None,
        };
        let found: Vec<_> = decl.superclass.iter().chain(&decl.interfaces).filter_map(resolve).collect();
        self.finding.get_or_insert_default().insert(class, found.clone());
        found
    }

    /// A member class, declared or inherited.
    pub fn member(&mut self, class: ClassId, name: &str) -> Option<ClassId> {
        let mut classes = vec![class];
        let mut next = 0;
        while let Some(&holder) = classes.get(next) {
            let declared = holder.outline(self.db).member_classes.iter().find(|(simple, _)| **simple == *name);
            next += 1;
            match declared {
                Some(&(_, member)) if holder == class || self.is_inherited(member, class) => return Some(member),
                // It is not inherited, but it hides those further up.
                Some(_) => continue,
                None => {}
            }
            for superclass in self.superclasses(holder) {
                if !classes.contains(&superclass) {
                    classes.push(superclass);
                }
            }
        }
        None
    }

    fn is_inherited(&self, member: ClassId, heir: ClassId) -> bool {
        let modifiers = member.outline(self.db).modifiers;
        modifiers.is_exported() || !modifiers.is_private() && member.package() == heir.package()
    }

    fn below<'n>(&mut self, class: ClassId, mut segments: impl Iterator<Item = &'n str>) -> Option<ClassId> {
        segments.try_fold(class, |class, name| self.member(class, name))
    }

    /// `name`, whose first segment is the local class with the binary name `local`.
    pub fn below_local(&mut self, file: File, local: Name, name: &str) -> Option<ClassId> {
        self.below(ClassId::declared_in(self.db, file, local), name.split('.').skip(1))
    }

    fn dotted(&mut self, file: File, class: Option<ClassId>, name: &str) -> Option<ClassId> {
        let mut segments = name.split('.');
        match self.simple(file, class, segments.next()?) {
            Some(first) => self.below(first, segments),
            None => self.qualified(file, name),
        }
    }

    /// A name that starts with a package.
    pub fn qualified(&mut self, file: File, name: &str) -> Option<ClassId> {
        let mut ends =
            name.match_indices('.').map(|(at, _)| at).skip(1).chain(name.contains('.').then_some(name.len()));
        let (end, top) = ends.find_map(|end| Some((end, ClassId::find(self.db, file, &name[..end])?)))?;
        self.below(top, name[end..].split('.').skip(1))
    }

    fn simple(&mut self, file: File, class: Option<ClassId>, name: &str) -> Option<ClassId> {
        let db = self.db;
        let Some(class) = class else { return self.imported(file, name) };
        let member = class.enclosing(db).find_map(|around| self.member(around, name));
        member.or_else(|| {
            if self.finding.is_some() {
                self.imported(file, name)
            } else {
                class_named(db, file, None, Name::new(name))
            }
        })
    }

    /// An import names a class in the default package only in code too old to compile, but such code exists.
    fn import(&mut self, file: File, path: &str) -> Option<ClassId> {
        self.qualified(file, path).or_else(|| {
            let mut segments = path.split('.');
            self.below(ClassId::find(self.db, file, segments.next()?)?, segments)
        })
    }

    fn imported(&mut self, file: File, name: &str) -> Option<ClassId> {
        let db = self.db;
        let imports = file.imports(db);
        for import in imports.list.iter().filter(|import| import.path.simple() == name) {
            match import.kind {
                ImportKind::Type => return self.import(file, &import.path),
                ImportKind::Static if let Some(class) = self.import(file, &import.path) => return Some(class),
                _ => {}
            }
        }
        let in_package = |package: &str| match package {
            "" => ClassId::find(db, file, name),
            _ => ClassId::find(db, file, &format!("{package}.{name}")),
        };
        let is_visible = |class: &ClassId| {
            let outline = class.outline(db);
            outline.modifiers.is_exported() || outline.file.is_some_and(|file| file.role(db) == crate::Role::Signatures)
        };
        let mut in_open_packages = open_packages(db, file).iter().filter_map(|package| in_package(package));
        in_package(&imports.package).or_else(|| in_open_packages.find(is_visible)).or_else(|| {
            let open = imports
                .list
                .iter()
                .filter(|import| matches!(import.kind, ImportKind::OnDemand | ImportKind::StaticOnDemand));
            let found = open.filter_map(|import| {
                let class = self.import(file, &import.path)?;
                let member = self.member(class, name).filter(|member| !member.outline(db).modifiers.is_private())?;
                Some((member.outline(db).outer != Some(class), member))
            });
            found.min_by_key(|&(is_inherited, _)| is_inherited).map(|(_, member)| member)
        })
    }
}

/// The classes from which a file imports static members: those that name a member, and those on demand.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct StaticImports {
    pub single: Vec<(Name, ClassId)>,
    pub on_demand: Vec<ClassId>,
}

#[salsa::tracked]
pub(crate) fn static_imports(db: &dyn Db, file: File) -> StaticImports {
    let mut found = StaticImports::default();
    for import in &file.imports(db).list {
        match (import.kind, import.path.rsplit_once('.')) {
            (ImportKind::Static, Some((class, member))) => {
                found.single.extend(Names::new(db).import(file, class).map(|class| (Name::new(member), class)));
            }
            (ImportKind::StaticOnDemand, _) => found.on_demand.extend(Names::new(db).import(file, &import.path)),
            _ => {}
        }
    }
    found
}
