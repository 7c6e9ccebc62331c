//! Names in expressions: locals, fields, `this`, and the classes and packages that qualify them (JLS 6.5.2).

use std::sync::Arc;

use tenure_syntax::body::{ExprId, ExprKind, LocalId};
use tenure_syntax::decl::Modifiers;
use tenure_syntax::{Name, Primitive, name};

use super::{Resolution, Typer};
use crate::hierarchy::as_member_of;
use crate::names::{Names, static_imports};
use crate::{ClassId, Field, Ty, as_super, field_named, is_subclass};

impl<'db> Typer<'db> {
    /// A name where a value is needed.
    pub(super) fn variable(&mut self, expr: ExprId) -> Ty {
        let ty = self.qualifier(expr);
        match self.out.resolution(expr) {
            Resolution::Package(_) => {
                let ty = self.unresolved();
                self.resolved(expr, Resolution::None, ty)
            }
            _ => ty,
        }
    }

    /// What stands before a dot or `::`, which may also be a type or a package.
    pub(super) fn qualifier(&mut self, expr: ExprId) -> Ty {
        let (resolution, ty) = match self.body[expr].kind {
            ExprKind::Name { name, local } => self.simple_name(name, local),
            ExprKind::Field { object, name, .. } => tenure_syntax::with_stack(|| self.select(object, name)),
            ExprKind::Type(ref written) => (Resolution::Type, self.resolve(written)),
            ExprKind::This(named) => match named.map_or(Some(self.scope.class), |name| self.enclosing_named(name)) {
                Some(class) => (Resolution::This(class), class.this_type(self.db)),
                None => (Resolution::None, self.unresolved()),
            },
            ExprKind::Super(named) => self.super_of(named),
            _ => return self.standalone(expr),
        };
        self.resolved(expr, resolution, ty)
    }

    fn enclosing_named(&self, name: Name) -> Option<ClassId> {
        self.scope.class.enclosing(self.db).find(|class| class.simple_name() == name.simple())
    }

    /// `C.super` names a direct superinterface, or a class around this one.
    fn super_of(&mut self, named: Option<Name>) -> (Resolution<'db>, Ty) {
        let (db, own) = (self.db, self.scope.class);
        let interface = named.and_then(|name| self.scope.class_named(db, name)).filter(|class| class.is_interface(db));
        if let Some(ty) = interface.and_then(|interface| as_super(db, own.this_type(db), interface)) {
            return (Resolution::This(own), ty);
        }
        let class = named.and_then(|name| self.enclosing_named(name)).unwrap_or(own);
        (Resolution::This(class), class.header(db).supertypes.first().copied().unwrap_or_else(Ty::unknown))
    }

    pub(super) fn is_accessible(&self, holder: ClassId, modifiers: Modifiers) -> bool {
        let (db, here) = (self.db, self.scope.class);
        if modifiers.contains(Modifiers::PUBLIC) || holder == here {
            return true;
        }
        if modifiers.is_private() {
            return holder.enclosing(db).last() == here.enclosing(db).last();
        }
        let outline = holder.outline(db);
        holder.package() == here.package()
            || modifiers.contains(Modifiers::PROTECTED)
                && here.enclosing(db).any(|around| is_subclass(db, around, holder))
            || outline.file.is_some() && !outline.is_source
    }

    fn field_type(&self, site: Ty, field: &Field) -> Ty {
        let holder = field.id.class;
        let is_plain = field.modifiers.is_static()
            || !field.ty.has_var() && field.ty.as_class().is_none_or(|(_, args)| args.is_empty());
        match (!is_plain).then(|| as_super(self.db, site, holder)).flatten() {
            Some(site) => as_member_of(self.db, &holder.outline(self.db).params, site, field.ty),
            None => field.ty,
        }
    }

    fn simple_name(&mut self, name: Name, local: Option<LocalId>) -> (Resolution<'db>, Ty) {
        let db = self.db;
        for class in self.scope.class.enclosing(db) {
            if let Some(local) = local.filter(|&local| {
                class == ClassId::named(self.body[local].class) || class.binary_name() == &*self.body[local].class
            }) {
                return (Resolution::Local(local), self.out.locals[local.0 as usize]);
            }
            let is_member = |field: &&Arc<Field>| {
                field.id.class == class
                    || !field.modifiers.is_private() && self.is_accessible(field.id.class, field.modifiers)
            };
            if let Some(field) = field_named(db, class, name).filter(is_member) {
                let ty = if field.id.class == class { field.ty } else { self.field_type(class.this_type(db), field) };
                return (Resolution::Field { field, of_this: Some(class) }, ty);
            }
        }
        let is_importable =
            |field: &&Arc<Field>| field.modifiers.is_static() && self.is_accessible(field.id.class, field.modifiers);
        if let Some(field) =
            self.static_sources(name).find_map(|class| field_named(db, class, name).filter(is_importable))
        {
            return (Resolution::Field { field, of_this: None }, field.ty);
        }
        match self.scope.type_var(db, name).or_else(|| Some(Ty::class(self.scope.class_named(db, name)?, &[]))) {
            Some(ty) => (Resolution::Type, ty),
            None => (Resolution::Package(name), Ty::unknown()),
        }
    }

    /// The classes whose static members called `name` the file imports, nearest first.
    pub(super) fn static_sources(&self, name: Name) -> impl Iterator<Item = ClassId> + use<'db> {
        let imports = static_imports(self.db, self.scope.file);
        let single = imports.single.iter().filter(move |(member, _)| *member == name).map(|&(_, class)| class);
        single.chain(imports.on_demand.iter().copied())
    }

    fn select(&mut self, object: ExprId, name: Name) -> (Resolution<'db>, Ty) {
        let (db, site) = (self.db, self.qualifier(object));
        let as_type = |class| (Resolution::Type, Ty::class(class, &[]));
        if let Resolution::Package(package) = self.out.resolution(object) {
            // No package's name is this long, and each step of a chain that does not resolve would intern a longer one.
            let path = if package.len() < 500 { Name::new(&format!("{package}.{name}")) } else { *package };
            return ClassId::find(db, self.scope.file, &path)
                .map_or((Resolution::Package(path), Ty::unknown()), as_type);
        }
        if name == name!("length") && site.upper(db).element().is_some() {
            return (Resolution::Length, Ty::primitive(Primitive::Int));
        }
        if let Some(field) = site.classes(db).find_map(|class| field_named(db, class, name)) {
            return (Resolution::Field { field, of_this: None }, self.field_type(site, field));
        }
        let holder = site.as_class().filter(|_| matches!(self.out.resolution(object), Resolution::Type));
        match holder.and_then(|(class, _)| Names::new(db).member(class, &name)) {
            Some(class) => as_type(class),
            None => (Resolution::None, self.unresolved()),
        }
    }
}
