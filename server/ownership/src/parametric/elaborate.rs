//! From a Java type and the owner lists written in it to a [`Type`].

use tenure_java::{ClassId, Mark, Place, Ty, TyKind};
use tenure_syntax::{Form, Position};

use super::class::Kind;
use super::finding::{Cure, Finding, OWNER_LIST, Table, count};
use super::list::{reads_like_type_arguments, words};
use super::owner::{Head, Hole, Owner, Owners, Type};
use super::scope::Scope;

pub struct Written<'m> {
    pub marks: Vec<&'m Mark>,
    pub table: Table,
}

impl Written<'_> {
    pub fn list_at(&self, position: Position) -> Option<&Mark> {
        self.marks.iter().copied().find(|mark| mark.position == position && &*mark.name == "Owned")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GapKind {
    /// A class with owner parameters.
    Parameter,
    /// A library class or an array, with the owner that it has when left bare.
    Bare(Owner),
    /// An inner class's hidden formal, in a type that is otherwise complete.
    Outer(Owner),
}

/// An owner that is not written.
#[derive(Clone, Copy)]
pub struct Gap {
    pub kind: GapKind,

    /// A type too deep to be annotated has the position of the one around it.
    pub position: Position,
    pub slot: usize,
}

pub type Fill<'f> = dyn FnMut(Gap) -> Owner + 'f;

struct Elaboration<'a, 'db> {
    scope: Scope<'db>,
    written: &'a Written<'a>,
    fill: &'a mut Fill<'a>,
    findings: &'a mut Vec<Finding>,
}

impl Scope<'_> {
    pub fn elaborate(self, ty: Ty, written: &Written, fill: &mut Fill, findings: &mut Vec<Finding>) -> Type {
        Elaboration { scope: self, written, fill, findings }.ty(ty, Position::TOP, true)
    }

    /// The owner of a gap in the type of a field or a signature.
    pub fn declared_default(self, gap: Gap, place: Place) -> Owner {
        let cx = self.cx;
        let stated = match gap.kind {
            GapKind::Outer(formal) => return self.outer_owner(formal),
            _ if self.is_static && matches!(place, Place::Field(_)) => return Owner::World,
            GapKind::Bare(owner) => owner,
            GapKind::Parameter if !cx.policy.strict => Owner::Unknown,
            GapKind::Parameter if self.is_static => Owner::World,
            GapKind::Parameter => cx.first_owner(self.class),
        };
        if cx.policy.open { self.hole(gap, place, stated).unwrap_or(stated) } else { stated }
    }

    fn hole(self, gap: Gap, place: Place, bare: Owner) -> Option<Owner> {
        let (db, class) = (self.cx.db, self.class);
        let has_owners = |class| self.cx.formals(class).kind == Kind::Parameterised;
        let is_open = match gap.kind {
            GapKind::Bare(Owner::Hole(_)) | GapKind::Parameter => !(self.is_static && self.cx.policy.strict),
            _ => !self.is_static && self.instances().any(has_owners),
        };
        let decl = &class.source(db).filter(|_| is_open && class.outline(db).is_source)?.decl;
        let written = place.written(decl)?;
        let shares_field = decl.fields.iter().any(|field| field.ty.span == written.span);
        let method = place.method().filter(|_| !shares_field);
        let anchor = written.at(gap.position)?.anchor;
        Some(Owner::Hole(Hole { class, method, anchor, slot: gap.slot as u8, bare }.interned()))
    }
}

impl Elaboration<'_, '_> {
    /// `is_placed` is false below the depth at which a type can be annotated.
    fn ty(&mut self, ty: Ty, position: Position, is_placed: bool) -> Type {
        let (cx, written) = (self.scope.cx, self.written);
        let mark = written.list_at(position).filter(|_| is_placed);
        let mut child = |ty, index| match position.child(index).filter(|_| is_placed) {
            Some(position) => self.ty(ty, position, true),
            None => self.ty(ty, position, false),
        };
        match ty.kind() {
            TyKind::Class(class, args) => {
                let args = args.iter().enumerate().map(|(index, &arg)| child(arg, index)).collect();
                self.class(ty, class, args, position, mark)
            }
            TyKind::Array(element) => {
                let element = child(element, 0);
                let owner = mark.and_then(|mark| self.list(mark, ty, &["owner"])).map(|owners| owners[0]);
                let bare = Some(cx.owner_of(&element)).filter(|&owner| owner != Owner::Free).unwrap_or(Owner::World);
                let gap = Gap { kind: GapKind::Bare(bare), position, slot: 0 };
                Type::new(Head::Array, [owner.unwrap_or_else(|| (self.fill)(gap))], vec![element])
            }
            TyKind::Var(_) => {
                self.refuse(mark, format!("`{ty}` takes no owners"), "it has those of the type that it stands for");
                cx.variable_type(ty)
            }
            TyKind::Wildcard(None) => Type::new(Head::Wildcard(None), [], Vec::new()),
            TyKind::Wildcard(Some((variance, bound))) => {
                Type::new(Head::Wildcard(Some(variance)), [], vec![self.ty(bound, position, is_placed)])
            }
            TyKind::Captured { upper, .. } => self.ty(upper, position, is_placed),
            TyKind::Intersection(parts) => {
                let has_params =
                    |part: &&Ty| part.as_class().is_some_and(|(class, _)| cx.formals(class).kind != Kind::Library);
                parts
                    .iter()
                    .find(has_params)
                    .or(parts.first())
                    .map(|&part| self.ty(part, position, is_placed))
                    .unwrap_or_default()
            }
            TyKind::Primitive(_) => {
                let help = "to give an array an owner, write it on the brackets: `int[]/*<this>*/`";
                self.refuse(mark, format!("`{ty}` is a value and has no owner"), help);
                Type::default()
            }
            TyKind::Null | TyKind::Unknown | TyKind::Infer(_) => Type::default(),
        }
    }

    fn class(&mut self, ty: Ty, class: ClassId, args: Vec<Type>, position: Position, mark: Option<&Mark>) -> Type {
        let (cx, head) = (self.scope.cx, Head::Class(class));
        let formals = cx.formals(class);
        let name = class.simple_name();
        let written = match (formals.kind, mark) {
            (_, None) => None,
            (Kind::Value, _) if ty.unboxed().is_some() || ty == Ty::string() => {
                self.refuse(
                    mark,
                    format!("`{name}` is a value and has no owner"),
                    "values can go anywhere; remove the owner",
                );
                None
            }
            (Kind::Manifest, Some(mark)) if mark.form != Form::Angle => {
                let message = format!("`{name}` has no owner parameters");
                let cure = class.outline(cx.db).is_source.then_some(Cure::AddOwnerParams(class));
                let finding = Finding::new(OWNER_LIST, self.written.table.at(mark.span), message).cure(cure);
                self.findings.push(finding.help("add owner parameters to the class, or remove the owners"));
                None
            }
            (Kind::Value | Kind::Manifest, _) => None,
            (_, Some(mark)) => self.list(mark, ty, &formals.names.iter().map(|name| name.as_str()).collect::<Vec<_>>()),
        };
        let is_unknown =
            written.is_none() && formals.kind == Kind::Parameterised && !cx.policy.strict && !cx.policy.open;
        let mut owners = written.unwrap_or_default();
        for (slot, &formal) in formals.owners.iter().enumerate().skip(owners.len()) {
            let kind = match formals.kind {
                _ if slot >= formals.names.len() && !is_unknown => GapKind::Outer(formal),
                _ if slot >= formals.names.len() && owners[0] != Owner::Unknown => GapKind::Outer(formal),
                // The world may not hold what a type variable stands for, but the owner of that may.
                Kind::Library => {
                    let mut inside = args.iter().map(|arg| cx.owner_of(arg));
                    GapKind::Bare(inside.find(|owner| matches!(owner, Owner::OfVariable(_))).unwrap_or(Owner::World))
                }
                _ => GapKind::Parameter,
            };
            owners.push((self.fill)(Gap { kind, position, slot }));
        }
        Type { head, owners, args }
    }

    fn is_old_comment(&self, mark: &Mark) -> bool {
        mark.form == Form::Angle
            && mark.arg("value").is_some_and(|arg| {
                let is_owner =
                    |&word: &_| self.scope.resolve(arg, word, false).is_ok_and(|owner| owner != Owner::Unknown);
                reads_like_type_arguments(arg) && !words(arg).iter().any(is_owner)
            })
    }

    fn refuse(&mut self, mark: Option<&Mark>, message: String, help: &str) {
        if let Some(mark) = mark.filter(|mark| !self.is_old_comment(mark)) {
            self.findings.push(Finding::new(OWNER_LIST, self.written.table.at(mark.span), message).help(help));
        }
    }

    fn list(&mut self, mark: &Mark, ty: Ty, names: &[&str]) -> Option<Owners> {
        let has_params =
            ty.as_class().is_some_and(|(class, _)| self.scope.cx.formals(class).kind == Kind::Parameterised);
        let subject = ty.as_class().map_or("an array".to_owned(), |(class, _)| format!("`{}`", class.simple_name()));
        (has_params || !self.is_old_comment(mark))
            .then(|| self.scope.owner_list(mark, self.written.table, &subject, names, self.findings))
    }
}

impl Scope<'_> {
    /// The owners that `mark` gives to the parameters `names` of `subject`. A faulty list gets one finding, and
    /// its owners match anything.
    pub fn owner_list(
        self,
        mark: &Mark,
        table: Table,
        subject: &str,
        names: &[&str],
        findings: &mut Vec<Finding>,
    ) -> Owners {
        let read = || {
            let arity = |at, written| {
                let (takes, names) = (count(names.len(), "owner"), names.join(", "));
                Finding::new(
                    OWNER_LIST,
                    at,
                    format!("{subject} takes {takes} (`{names}`), but this list has {written}"),
                )
            };
            let arg = mark.arg("value").ok_or_else(|| Box::new(arity(table.at(mark.span), 0)))?;
            let all = words(arg);
            let resolve = |&word| self.resolve(arg, word, false).map_err(|wrong| Box::new(wrong.finding(table, arg)));
            let owners = all.iter().map(resolve).collect::<Result<Owners, _>>()?;
            let last = all.get(names.len()).or(all.last()).map_or(table.at(mark.span), |&word| table.word(arg, word));
            match mark.arg("unclosed") {
                _ if owners.len() != names.len() => Err(Box::new(arity(last, owners.len()))),
                Some(_) => Err(Box::new(Finding::new(OWNER_LIST, last, "this owner list lacks its closing `>`"))),
                None => Ok(owners),
            }
        };
        read().unwrap_or_else(|finding| {
            findings.push(*finding);
            names.iter().map(|_| Owner::Free).collect()
        })
    }
}
