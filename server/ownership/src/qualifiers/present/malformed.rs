//! Qualifiers that cannot stand where they are written.

use tenure_java::flow::{Marked, Op};
use tenure_java::{ClassId, Db, File, Mark, MethodId, Place, Ty, TyKind, bodies_in, classes_in};
use tenure_syntax::{Position, SpanId};

use crate::qualifiers::is_qualifier;
use crate::qualifiers::rules::{Role, Rule, rules, tables};
use crate::qualifiers::slots::{inner_role, meaning, parts, unwrapped};
use crate::qualifiers::unit::UnitId;
use crate::{Diagnostic, Discipline, Severity};

/// A written type or declaration with the marks on it.
struct Annotated<'a> {
    unit: UnitId,
    ty: Option<Ty>,
    role: Role,
    is_static: bool,
    is_cast: bool,
    marks: Vec<&'a Mark>,
}

/// It holds no offset, so that it outlasts edits elsewhere.
#[derive(Debug, PartialEq, Eq)]
struct Mistake {
    unit: UnitId,
    span: SpanId,
    severity: Severity,
    message: String,
    help: Option<String>,
}

impl Mistake {
    fn with_help(self, help: impl Into<String>) -> Mistake {
        Mistake { help: Some(help.into()), ..self }
    }
}

fn declared(db: &dyn Db, class: ClassId, place: Place) -> Option<(Option<Ty>, Role, bool)> {
    let method = place.method().and_then(|key| MethodId { class, key }.get(db));
    let is_static = method.is_some_and(|method| method.is_static());
    Some(match place {
        Place::Class => (None, Role::Class, false),
        Place::Supertype(index) => (Some(*class.header(db).supertypes.get(usize::from(index))?), Role::Argument, false),
        Place::Bound(_, index) => (
            Some(*method.map_or(&class.header(db).bounds[..], |method| &method.bounds).get(usize::from(index))?),
            Role::Bound,
            is_static,
        ),
        Place::Field(name) => {
            let field = class.members(db).field(name)?;
            (
                Some(field.ty),
                if field.modifiers.is_static() { Role::StaticField } else { Role::Field },
                field.modifiers.is_static(),
            )
        }
        Place::Method(_) => (None, Role::Constructor, false),
        Place::Receiver(_) => (None, Role::Receiver, false),
        Place::Param(_, index) => (Some(*method?.params.get(usize::from(index))?), Role::Param, is_static),
        Place::Result(_) => (Some(method?.result), Role::Result, is_static),
    })
}

fn mistake(discipline: Discipline, annotated: &Annotated<'_>, position: Position) -> Option<Mistake> {
    let rules = rules(discipline);
    let here: Vec<_> = annotated.marks.iter().copied().filter(|mark| mark.position == position).collect();
    let mark = *here.last()?;
    let name = format!("`@{}`", mark.name);
    let error =
        |message| Mistake { unit: annotated.unit, span: mark.span, severity: Severity::Error, message, help: None };
    let mut role = annotated.role;
    let step = |ty: Ty, index: usize| {
        role = inner_role(discipline, ty, role);
        parts(&ty).get(index).map(|&part| unwrapped(part).1)
    };
    let ty = annotated.ty.and_then(|ty| position.steps().try_fold(unwrapped(ty).1, step));
    let allowed = |mark: &Mark| rules.meaning(&mark.name, role).unwrap_or_default();
    let names_owner = |mark: &Mark| {
        !allowed(mark).meets(rules.landmarks().owned) || (allowed(mark) - rules.landmarks().owned).is_empty()
    };
    let has_receivers = tables(discipline)[Rule::Receives as usize].is_some();
    match (ty, role) {
        (Some(ty), _) if ty.as_primitive().is_some() || ty.unboxed().is_some() || ty == Ty::string() => {
            let mark = here.iter().find(|mark| names_owner(mark))?;
            let message = format!("`@{}` stands on `{ty}`, which is a value and has no owner", mark.name);
            let is_element = position != Position::TOP && annotated.ty.is_some_and(|whole| whole.element().is_some());
            return Some(Mistake { span: mark.span, ..error(message) }.with_help(if is_element {
                format!("to annotate the array, write `{ty} @{} []`", mark.name)
            } else {
                "remove it".to_owned()
            }));
        }
        (Some(ty), _) if matches!(ty.kind(), TyKind::Var(_)) => {
            let message =
                format!("{name} has no effect on the type variable `{ty}`, which takes the qualifier of its argument");
            return Some(
                Mistake { severity: Severity::Info, ..error(message) }
                    .with_help("annotate its bound, or the type argument"),
            );
        }
        (None, Role::Class) if Some(mark.name.as_str()) != rules.landmarks().class_mark => {
            return Some(error(format!("{name} cannot stand on a class")));
        }
        (None, Role::Receiver | Role::Constructor) if !has_receivers => {
            return Some(
                error(format!("{name} cannot stand here: `this` always has its own type")).with_help("remove it"),
            );
        }
        _ => {}
    }
    let is_from_to = annotated.is_cast && discipline == Discipline::Classic && here.len() == 2;
    if is_from_to || meaning(discipline, here.iter().copied(), role, annotated.is_static).is_some() {
        return None;
    }
    let other = here.iter().find(|other| !allowed(other).meets(allowed(mark)));
    Some(match (other, role) {
        (Some(other), _) => {
            error(format!("`@{}` and {name} contradict each other", other.name)).with_help("keep one of them")
        }
        _ if annotated.is_static && here.iter().any(|mark| (allowed(mark) - rules.landmarks().owned).is_empty()) => {
            error("nothing can be owned by `this` in a static context, where there is no `this`".to_owned())
                .with_help("remove the annotation, or make the member an instance member")
        }
        (_, Role::StaticField) => error(format!("a static field belongs to the root, so it cannot be {name}"))
            .with_help("write `@NoRep`, or nothing"),
        (_, Role::Element) => {
            error(format!("an element is seen from its array, which owns nothing, so it cannot be {name}"))
                .with_help("write `@OwnPar` for elements with the array's owner")
        }
        _ => error(format!("a new object cannot be {name}"))
            .with_help("say what the object is; a reference to it may then be wider"),
    })
}

#[salsa::tracked(returns(deref))]
fn mistakes_in(db: &dyn Db, discipline: Discipline, file: File) -> Vec<Mistake> {
    let mut all = Vec::new();
    for &class in classes_in(db, file) {
        for group in class.marks(db).chunk_by(|a, b| a.0 == b.0) {
            let Some((ty, role, is_static)) = declared(db, class, group[0].0) else { continue };
            let marks = group.iter().map(|(_, mark)| mark).collect();
            all.push(Annotated { unit: UnitId::Class(class), ty, role, is_static, is_cast: false, marks });
        }
    }
    for &body in bodies_in(db, file) {
        let flows = body.flows(db);
        for group in flows.marks.chunk_by(|a, b| a.0 == b.0) {
            let (ty, frame, op) = match group[0].0 {
                Marked::Local(local) => (Some(flows[local].ty), flows[local].frame, None),
                Marked::Flow(flow) => (Some(flows[flow].ty), flows[flow].frame, Some(&flows[flow].op)),
                Marked::TypeArgument(flow, index) => (
                    crate::wording::call_at(flows, flow)
                        .and_then(|call| call.type_args.get(usize::from(index)).copied()),
                    flows[flow].frame,
                    None,
                ),
            };
            let role = if matches!(op, Some(Op::New(_) | Op::NewArray { .. })) { Role::New } else { Role::Local };
            let marks = group.iter().map(|(_, mark)| mark).collect();
            all.push(Annotated {
                unit: UnitId::Body(body),
                ty,
                role,
                is_static: flows[frame].is_static,
                is_cast: matches!(op, Some(Op::Cast { .. })),
                marks,
            });
        }
    }
    let mut found = Vec::new();
    for mut annotated in all {
        annotated.marks.retain(|mark| is_qualifier(discipline, mark));
        let mut positions: Vec<_> = annotated.marks.iter().map(|mark| mark.position).collect();
        positions.dedup();
        found.extend(positions.into_iter().filter_map(|position| mistake(discipline, &annotated, position)));
    }
    found
}

pub(crate) fn malformed(db: &dyn Db, discipline: Discipline, file: File) -> impl Iterator<Item = Diagnostic> {
    mistakes_in(db, discipline, file).iter().filter_map(move |Mistake { unit, span, severity, message, help }| {
        let at = match unit {
            UnitId::Class(class) => class.span(db, *span)?,
            UnitId::Body(body) => body.span(db, *span),
        };
        Some(Diagnostic { help: help.clone(), ..Diagnostic::new("bad-qualifier", *severity, at, message.clone()) })
    })
}
