//! Owner names in annotations, which no other tool sees.

use tenure_java::flow::{FrameId, Marked};
use tenure_java::{BodyId, ClassId, Database, File, FileSpan, Mark, Place, bodies_in, classes_in};
use tenure_syntax::Span;
use tenure_syntax::decl::{Member, Origin};

use super::Cx;
use super::effects::clause_local;
use super::finding::Table;
use super::list::{Word, owner_words};
use super::owner::Owner;
use super::scope::Scope;
use crate::Discipline;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnerKind {
    /// `this`, `C.this`, `world` and `?`.
    Keyword,
    /// An owner parameter. Only these can be renamed here; the others are Java's.
    Parameter,
    /// A local variable or a method's parameter.
    Variable,
    Field,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mention {
    /// In `C.this.param`, the last word.
    pub at: FileSpan,
    pub kind: OwnerKind,
    /// The same for all mentions of one owner; for `this` the name of the class. An inner class's parameter that
    /// repeats an outer one's name has the outer one's.
    pub declaration: Option<FileSpan>,
    pub is_declaration: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OwnerName {
    pub name: String,
    pub kind: OwnerKind,
    /// A few words on what it is.
    pub detail: String,
}

fn kind(owner: Owner) -> OwnerKind {
    match owner {
        Owner::Param(..) | Owner::MethodParam(..) => OwnerKind::Parameter,
        Owner::Arg(..) | Owner::Local(_) => OwnerKind::Variable,
        Owner::Field(..) => OwnerKind::Field,
        _ => OwnerKind::Keyword,
    }
}

pub(super) fn detail(cx: Cx, owner: Owner) -> String {
    match owner {
        Owner::This(class) => format!("this `{}` itself", class.simple_name()),
        Owner::Param(class, _) if cx.first_owner(class) == owner => {
            format!("the owner of this `{}`", class.simple_name())
        }
        Owner::Param(class, _) => format!("an owner parameter of `{}`", class.simple_name()),
        Owner::MethodParam(method, _) => format!("an owner parameter of `{}()`", method.name()),
        Owner::Arg(..) => "a parameter".to_owned(),
        Owner::Local(_) => "a final variable".to_owned(),
        Owner::Field(..) => "a final field".to_owned(),
        Owner::World => "the root of all owners: anyone may refer to what it owns".to_owned(),
        _ => "unknown, and checked at run time".to_owned(),
    }
}

fn declaration(scope: Scope, owner: Owner) -> Option<FileSpan> {
    let db = scope.cx.db;
    let listed = |class: ClassId, place, at: u8| {
        let mark = class.marks_at(db, place).find(|mark| &*mark.name == "OwnerParams")?;
        Table::Class(class).word(mark.arg("value")?, *owner_words(mark).get(usize::from(at))?).locate(db)
    };
    match owner {
        Owner::This(class) => class.name_span(db, Place::Class),
        Owner::Param(class, at) => listed(class, Place::Class, at),
        Owner::MethodParam(method, at) => listed(method.class, Place::Method(method.key), at),
        Owner::Arg(method, at) => method.class.name_span(db, Place::Param(method.key, at.into())),
        Owner::Field(_, field) => field.class.name_span(db, Place::Field(field.name)),
        Owner::Local(local) => {
            let member = scope
                .method
                .map_or(if scope.is_static { Member::StaticInit } else { Member::InstanceInit }, |method| {
                    Member::Method(method.key)
                });
            let body = BodyId::containing(db, scope.class, member)?;
            Some(body.span(db, body.flows(db).locals.get(local.0 as usize)?.span))
        }
        _ => None,
    }
}

fn frame_scope<'db>(cx: Cx<'db>, body: BodyId, frame: FrameId) -> Scope<'db> {
    let flows = body.flows(cx.db);
    Scope { flows: Some(flows), ..Scope::of_member(cx, flows[frame].class, flows[frame].member) }
}

/// Each word of a file that names an owner, with that owner and the scope that it stands in.
pub(super) fn resolved<'db>(cx: Cx<'db>, file: File) -> Vec<(Mention, Owner, Scope<'db>)> {
    let (db, mut found) = (cx.db, Vec::new());
    let mut add = |scope: Scope<'db>, table: Table, mark: &Mark| {
        let Some(arg) = mark.arg("value") else { return };
        for word in owner_words(mark) {
            let is_effect = matches!(&*mark.name, "Reads" | "Writes");
            let local = || clause_local(db, scope.method.filter(|_| is_effect)?, word.text);
            let Some(owner) = scope.resolve(arg, word, is_effect || &*mark.name == "Where").ok().or_else(local) else {
                continue;
            };
            let last: Word = word.part(word.text.rfind('.').map_or(0, |dot| dot + 1), word.text.len());
            let (Some(at), declaration) = (table.word(arg, last).locate(db), declaration(scope, owner)) else {
                continue;
            };
            found.push((
                Mention { at, kind: kind(owner), declaration, is_declaration: declaration == Some(at) },
                owner,
                scope,
            ));
        }
    };
    for &class in classes_in(db, file) {
        class
            .marks(db)
            .iter()
            .for_each(|(place, mark)| add(Scope::of_place(cx, class, *place), Table::Class(class), mark));
    }
    for &body in bodies_in(db, file) {
        let flows = body.flows(db);
        for (marked, mark) in &flows.marks {
            let frame = match *marked {
                Marked::Local(local) => flows[local].frame,
                Marked::Flow(flow) | Marked::TypeArgument(flow, _) => flows[flow].frame,
            };
            add(frame_scope(cx, body, frame), Table::Body(body), mark);
        }
    }
    found.sort_by_key(|(mention, ..)| mention.at.span);
    found.dedup_by_key(|(mention, ..)| mention.at);
    found
}

/// Every mention of an owner in a file, in order. An owner parameter is mentioned only in the file that declares it.
pub fn mentions(db: &Database, discipline: Discipline, file: File) -> Vec<Mention> {
    resolved(Cx::new(db, discipline), file).into_iter().map(|(mention, ..)| mention).collect()
}

/// The innermost class at an offset, and its member there.
fn scope_at(cx: Cx, file: File, offset: u32) -> Option<Scope> {
    let db = cx.db;
    // A comment annotation stands just before its declaration.
    let rest = file.text(db).get(offset as usize..)?;
    let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
    let after = line.find("*/").map_or(0, |end| rest.len() - rest[end + 2..].trim_start().len()) as u32;
    let holds = |class: ClassId, span| {
        class.span(db, span).is_some_and(|at| at.span.touches(offset) || at.span.start == offset + after)
    };
    let mut classes = classes_in(db, file).iter().filter_map(|&class| Some((class, &class.source(db)?.decl)));
    let (class, decl) =
        classes.rfind(|(class, decl)| holds(*class, if decl.name.is_empty() { decl.body_span } else { decl.span }))?;
    let method = decl
        .methods
        .iter()
        .find(|method| method.origin == Origin::Written && holds(class, method.span))
        .map(|method| Place::Method(method.key));
    let field = || decl.fields.iter().find(|field| holds(class, field.span)).map(|field| Place::Field(field.name));
    Some(Scope::of_place(cx, class, method.or_else(field).unwrap_or(Place::Class)))
}

/// The owners that an annotation at an offset can name.
pub fn owners_in_scope(db: &Database, discipline: Discipline, file: File, offset: u32) -> Vec<OwnerName> {
    let cx = Cx::new(db, discipline);
    let Some(scope) = scope_at(cx, file, offset) else { return Vec::new() };
    let mut all = scope.owners();
    let shortest = all.clone();
    all.retain(|(name, owner)| {
        shortest.iter().find(|(_, other)| other == owner).is_some_and(|(first, _)| first == name)
    });
    let (text, before) = (file.text(db), file.text(db).get(..offset as usize).unwrap_or_default());
    let annotation = before
        .rfind(['@', '<', '\n'])
        .filter(|&at| !before[at..].starts_with("<="))
        .or(before.rfind('@'))
        .map_or("", |at| &before[at..]);
    let in_clause = ["Reads", "Writes", "Where"].iter().any(|name| annotation.contains(name));
    if !cx.policy.strict || in_clause {
        all.extend(scope.final_variables());
        let params = scope
            .method
            .filter(|_| in_clause)
            .and_then(|method| Some((method, &method.class.source(db)?.decl.method(method.key)?.params)));
        all.extend(params.into_iter().flat_map(|(method, params)| {
            params.iter().zip(0..).map(move |(param, at)| (param.name.to_string(), Owner::Arg(method, at)))
        }));
        for &body in bodies_in(db, file) {
            for (local, id) in
                body.flows(db).locals.iter().zip(0..).filter(|(local, _)| local.is_final && local.param.is_none())
            {
                let between = text.get(Span { start: body.span(db, local.span).span.end, end: offset }.range());
                let depth = |depth: &mut i32, c| Some((*depth += i32::from(c == '{') - i32::from(c == '}'), *depth).1);
                let is_open = between.is_some_and(|between| {
                    between.contains(';') && between.chars().scan(0, depth).all(|depth| depth >= 0)
                });
                all.extend(is_open.then(|| (local.name.to_string(), Owner::Local(tenure_java::flow::LocalId(id)))));
            }
        }
    }
    all.extend((!cx.policy.strict && !in_clause).then(|| ("?".to_owned(), Owner::Unknown)));
    let mut found = Vec::<OwnerName>::new();
    for (name, owner) in all {
        if found.iter().all(|known| known.name != name) {
            found.push(OwnerName { name, kind: kind(owner), detail: detail(cx, owner) });
        }
    }
    found
}
