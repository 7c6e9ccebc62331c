//! What hover and `explain` say.

use tenure_java::flow::{FlowId, Flows, LocalId, Op};
use tenure_java::{BodyId, ClassId, Db, File, FileSpan, MethodId, Place, Ty, TyKind, bodies_in, classes_in};
use tenure_solver::{Set, Value, Var};
use tenure_syntax::Variance;
use tenure_syntax::decl::Origin;

use super::trace::Tracer;
use crate::qualifiers::generate::{FREE, Generated, ShapeId};
use crate::qualifiers::inference::Inference;
use crate::qualifiers::rules::Role;
use crate::qualifiers::slots::{Declared, Ownership, field_type, parts, signature, unwrapped};
use crate::qualifiers::system::Loaded;
use crate::qualifiers::unit::UnitId;
use crate::wording::{called, quoted};
use crate::{Description, Discipline, Note, purity};

/// A route in a hover stays short.
const MAX_NOTES: usize = 5;

struct Describer<'db> {
    tracer: Tracer<'db>,
    inference: &'db Inference,
}

/// A type with the qualifier at each position.
struct Qualified {
    ty: Ty,
    value: Option<Value>,
    args: Vec<Qualified>,
}

impl<'db> Describer<'db> {
    fn var(&self, declared: &Declared) -> Option<Var> {
        let Ownership::Slot(variable) = declared.owner else { return None };
        self.inference.system.slots.get(&variable.slot?).copied()
    }

    fn of_declared(&self, declared: &Declared, ty: Ty) -> Qualified {
        let args =
            declared.args.iter().zip(parts(&unwrapped(ty).1)).map(|(arg, ty)| self.of_declared(arg, ty)).collect();
        Qualified { ty, value: self.var(declared).map(|var| self.inference.system.solver.value(var)), args }
    }

    fn of_shape(&self, loaded: &Loaded, generated: &Generated<'_>, shape: ShapeId, ty: Ty) -> Qualified {
        let (shape, bare) = (&generated.shapes[shape as usize], unwrapped(ty).1);
        let is_alike = shape.class() == bare.as_class().map(|(class, _)| class);
        let inner = |(index, ty)| {
            self.of_shape(loaded, generated, shape.args.get(index).copied().filter(|_| is_alike).unwrap_or(FREE), ty)
        };
        Qualified {
            ty,
            value: shape.term.map(|term| self.inference.system.value(loaded, term)),
            args: parts(&bare).into_iter().enumerate().map(inner).collect(),
        }
    }

    /// What cannot be named is shown as what can be said of it.
    fn annotations(&self, value: Value, role: Role) -> String {
        let rules = self.tracer.rules;
        let mut names = rules.spelling(value, role);
        if names.is_empty() && self.tracer.discipline == Discipline::Universe {
            names.push(if rules.landmarks().modifiable.contains(value) { "Peer" } else { "Any" });
        }
        names.iter().map(|name| format!("@{name}")).collect::<Vec<_>>().join(" ")
    }

    fn spell(&self, qualified: &Qualified) -> String {
        let annotations = qualified
            .value
            .map(|value| self.annotations(value, Role::Local))
            .filter(|all| !all.is_empty())
            .map_or_else(String::new, |all| all + " ");
        let args: Vec<_> = qualified.args.iter().map(|arg| self.spell(arg)).collect();
        let (variance, ty) = unwrapped(qualified.ty);
        let core = match ty.kind() {
            _ if qualified.ty.kind() == TyKind::Wildcard(None) => return format!("{annotations}?"),
            TyKind::Array(_) if annotations.is_empty() => format!("{}[]", args[0]),
            TyKind::Array(_) => format!("{} {annotations}[]", args[0]),
            TyKind::Class(class, [_, ..])
                if let own @ [_, ..] = &args[..class.outline(self.tracer.db).own_params.min(args.len())] =>
            {
                format!("{annotations}{}<{}>", class.simple_name(), own.join(", "))
            }
            TyKind::Class(class, _) => format!("{annotations}{}", class.simple_name()),
            _ => format!("{annotations}{ty}"),
        };
        format!(
            "{}{core}",
            variance.map_or("", |variance| if variance == Variance::Extends { "? extends " } else { "? super " })
        )
    }

    /// What a variable is, whether that is written, and why it is nothing better.
    fn account(&mut self, name: &str, var: Var) -> (Vec<String>, Vec<Note>) {
        let (system, rules) = (&self.inference.system, self.tracer.rules);
        let (variable, value) = (system.variable(var), system.solver.value(var));
        let source = if variable.is_written() { "written" } else { "inferred" };
        let mut facts = vec![format!("{name} is {}, {source}).", rules.words(value).trim_end_matches(')'))];
        let landmarks = rules.landmarks();
        let read_only = rules.inferable(variable.role, false) - landmarks.modifiable;
        let (better, what): (Set, _) = match variable.role {
            _ if self.inference.is_provisional => return (facts, Vec::new()),
            _ if variable.is_written() || variable.domain.is_single() || landmarks.owned.contains(value) => {
                return (facts, Vec::new());
            }
            Role::Field | Role::New => (landmarks.owned, "owned by this object"),
            _ if read_only.is_empty() => (landmarks.owned, "owned by this object"),
            _ if read_only.contains(value) => return self.why_read_only(var, facts),
            _ => (read_only, "read-only"),
        };
        let steps = system.solver.why_not(var, better);
        let is_forced = steps.last().is_some_and(|step| step.constraint.is_some());
        let mut route = self.tracer.notes(steps.iter().filter_map(|step| step.constraint));
        if is_forced && !route.is_empty() {
            facts.push(format!("It cannot be {what}, because of these uses:"));
        } else if variable.role == Role::Field && (variable.is_exported || !self.inference.arrival(var).is_empty()) {
            route = self.tracer.notes(self.inference.arrival(var).into_iter().rev());
            facts.push(format!(
                "It is not {what}, because it holds objects that come from elsewhere{}",
                if route.is_empty() { "." } else { ":" }
            ));
        } else if !route.is_empty() {
            facts.push(format!("It is not {what}, because that would cost a better choice elsewhere:"));
        } else if variable.role == Role::Field && variable.domain.meets(better) {
            facts.push(format!("Nothing is seen to keep it from being {what}, but the ranking prefers this."));
        }
        route.truncate(MAX_NOTES);
        (facts, route)
    }

    fn why_read_only(&mut self, var: Var, mut facts: Vec<String>) -> (Vec<String>, Vec<Note>) {
        let rules = self.tracer.rules;
        let steps =
            self.inference.system.solver.written_against(var, rules.landmarks().modifiable - rules.landmarks().owned);
        let owner = steps.last().and_then(|step| self.tracer.origin(step.var)).filter(|origin| origin.is_owned);
        let mut route = self.tracer.notes(steps.iter().rev().filter_map(|step| step.constraint));
        route.truncate(MAX_NOTES);
        facts.push(match owner {
            Some(origin) => {
                format!("It may be an object that `{}` owns, which others must not change:", origin.class.simple_name())
            }
            None if route.is_empty() => "Nothing is changed through it, so any object will do.".to_owned(),
            None => "An annotation asks for that:".to_owned(),
        });
        (facts, route)
    }

    /// It can take reading all that the method calls, which a provisional answer does not wait for.
    fn purity(&self, method: MethodId) -> Option<(String, Option<Note>)> {
        (!self.inference.is_provisional).then(|| purity::describe(self.tracer.db, method))?
    }

    fn declaration(&mut self, at: FileSpan, name: &str, declared: &Declared, ty: Ty) -> Option<Description> {
        let headline = format!("{} {name}", self.spell(&self.of_declared(declared, ty)));
        let (facts, route) = match self.var(declared) {
            Some(var) => self.account(&format!("`{name}`"), var),
            None => (vec![ownerless(self.tracer.db, name, ty)?], Vec::new()),
        };
        Some(Description { at, headline, facts, route })
    }

    fn method(&mut self, at: FileSpan, id: MethodId) -> Option<Description> {
        let (db, system) = (self.tracer.db, &self.inference.system);
        let (method, signature) = (id.get(db)?, signature(db, self.tracer.discipline, id)?);
        let receiver = signature.receiver.and_then(|variable| {
            Some(self.annotations(system.solver.value(*system.slots.get(&variable.slot?)?), variable.role))
        });
        let params =
            signature.params.iter().zip(&method.params).map(|(param, &ty)| self.spell(&self.of_declared(param, ty)));
        let own = receiver
            .clone()
            .filter(|_| !id.is_constructor())
            .map(|receiver| format!("{receiver} {} this", id.class.simple_name()));
        let result = if id.is_constructor() {
            receiver.unwrap_or_default()
        } else {
            self.spell(&self.of_declared(&signature.result, method.result))
        };
        let headline =
            format!("{result} {}({})", id.name(), own.into_iter().chain(params).collect::<Vec<_>>().join(", "))
                .trim_start()
                .to_owned();
        let (mut facts, mut route) =
            self.var(&signature.result).map(|var| self.account("The result", var)).unwrap_or_default();
        if let Some((sentence, cause)) = self.purity(id).filter(|_| !id.is_constructor()) {
            facts.insert(if route.is_empty() { facts.len() } else { 0 }, sentence);
            route.extend(cause.filter(|_| route.is_empty()));
        }
        Some(Description { at, headline, facts, route })
    }

    fn in_class(&mut self, class: ClassId, offset: u32) -> Option<Description> {
        let (db, discipline, decl) = (self.tracer.db, self.tracer.discipline, &class.source(self.tracer.db)?.decl);
        let under = |id| class.span(db, id).filter(|at| at.span.touches(offset));
        under(decl.span)?;
        let on_mark = |place| class.marks_at(db, place).find_map(|mark| under(mark.span));
        let fields = || decl.fields.iter().filter(|field| field.origin != Origin::Generated);
        let by_name = fields().find_map(|field| Some((field, under(field.name_span)?)));
        if let Some((field, at)) = by_name.or_else(|| {
            fields().find_map(|field| Some((field, under(field.ty.span).or(on_mark(Place::Field(field.name)))?)))
        }) {
            return self.declaration(
                at,
                &field.name,
                field_type(db, discipline, class, field.name),
                class.members(db).field(field.name)?.ty,
            );
        }
        for method in
            decl.methods.iter().filter(|method| method.origin == Origin::Written && under(method.span).is_some())
        {
            let id = MethodId { class, key: method.key };
            if let Some(at) = under(method.name_span)
                .or(method.result.as_ref().and_then(|result| under(result.span)))
                .or(on_mark(Place::Result(method.key)))
            {
                return self.method(at, id);
            }
            for (param, index) in method.params.iter().zip(0..) {
                if let Some(at) =
                    under(param.name_span).or(under(param.ty.span)).or(on_mark(Place::Param(method.key, index)))
                {
                    return self.declaration(
                        at,
                        &param.name,
                        &signature(db, discipline, id)?.params[usize::from(index)],
                        id.get(db)?.params[usize::from(index)],
                    );
                }
            }
        }
        None
    }

    /// "`order` is `@Peer` and `items` is declared `@Rep`, so …"; and the member, if it is inferred to be read-only.
    fn adaptation(
        &mut self,
        body: BodyId,
        flows: &Flows,
        flow: FlowId,
        loaded: &Loaded,
        seen: Value,
    ) -> Option<(String, Option<Var>)> {
        let (db, discipline, generated) = (self.tracer.db, self.tracer.discipline, self.tracer.generated(loaded.id));
        let (receiver, member, declared) = match &flows[flow].op {
            Op::Read(access) => (
                access.receiver?,
                format!("`{}`", access.field.id.name),
                field_type(db, discipline, access.field.id.class, access.field.id.name),
            ),
            Op::Call(call) => (
                call.receiver?,
                format!("the result of {}", called(&call.method)),
                &signature(db, discipline, call.method.id)?.result,
            ),
            _ => return None,
        };
        let through = &generated.shapes[generated.values[receiver.0 as usize] as usize];
        let through = self.annotations(
            self.inference.system.value(loaded, through.term.filter(|_| through.own.is_none())?),
            Role::Local,
        );
        let (receiver, seen) =
            (quoted(db, body, receiver).unwrap_or_else(|| "The receiver".to_owned()), self.tracer.rules.words(seen));
        let (system, modifiable) = (&self.inference.system, self.tracer.rules.landmarks().modifiable);
        let is_read_only =
            |&var: &Var| !system.variable(var).is_written() && !modifiable.contains(system.solver.value(var));
        let read_only = self.var(declared).filter(is_read_only);
        let sentence = match (self.var(declared), declared.ty.kind()) {
            (Some(var), _) => format!(
                "{receiver} is `{through}` and {member} is `{}`, so from here it is {seen}.",
                self.annotations(self.inference.system.solver.value(var), Role::Local)
            ),
            (None, TyKind::Var(_)) => {
                format!("It has the qualifier of a type argument of {receiver}, so it is {seen}.")
            }
            _ => return None,
        };
        Some((sentence, read_only))
    }

    fn in_body(&mut self, body: BodyId, offset: u32) -> Option<Description> {
        let (db, flows) = (self.tracer.db, body.flows(self.tracer.db));
        let under = |id| Some(body.span(db, id)).filter(|at| at.span.touches(offset));
        let is_value = |op: &Op| {
            !matches!(
                op,
                Op::Plain
                    | Op::Null
                    | Op::Assign { .. }
                    | Op::Return(_)
                    | Op::Throw(_)
                    | Op::Lambda { .. }
                    | Op::Cast { written: None, .. }
                    | Op::Write(..)
                    | Op::WriteElement { .. }
            )
        };
        let is_implied = |op: &Op, at: FileSpan| {
            matches!(op, Op::This(_)) && !at.text(db).ends_with("this") || matches!(op, Op::Next { .. })
        };
        let candidates = flows
            .iter()
            .filter(|(_, flow)| is_value(&flow.op))
            .filter_map(|(id, flow)| Some((id, under(flow.span).filter(|&at| !is_implied(&flow.op, at))?)));
        let declared = flows
            .locals
            .iter()
            .zip(0..)
            .find_map(|(local, id)| Some((LocalId(id), under(local.span).filter(|_| !local.name.is_empty())?)));
        let expression = candidates.min_by_key(|&(id, at)| (at.span.len(), id));
        let (flow, local, at) = match (declared, expression) {
            (Some((local, at)), _) => (None, Some(local), at),
            (None, Some((flow, at))) => {
                (Some(flow), if let Op::Local(local) = flows[flow].op { Some(local) } else { None }, at)
            }
            (None, None) => return None,
        };
        let ty = flow.map_or_else(|| local.map_or_else(Ty::unknown, |local| flows[local].ty), |flow| flows[flow].ty);
        let name = match (local, flow.map(|flow| &flows[flow].op)) {
            (Some(local), _) => flows[local].name.to_string(),
            (_, Some(Op::Read(access))) => access.field.id.name.to_string(),
            (_, Some(Op::Call(call))) => {
                format!("{}({})", call.method.id.name(), if call.args.is_empty() { "" } else { "…" })
            }
            _ => String::new(),
        };
        let mut description =
            Description { at, headline: format!("{ty} {name}"), facts: Vec::new(), route: Vec::new() };
        if let Some(loaded) = self.inference.unit(UnitId::Body(body)) {
            let generated = self.tracer.generated(loaded.id);
            let shape = flow.map_or_else(
                || local.and_then(|local| generated.locals[local.0 as usize]).unwrap_or(FREE),
                |flow| generated.values[flow.0 as usize],
            );
            description.headline =
                format!("{} {name}", self.spell(&self.of_shape(loaded, &generated, shape, ty))).trim_end().to_owned();
            if let Some(var) = generated.shapes[shape as usize].term.map(|term| self.inference.system.var(loaded, term))
            {
                let (value, subject) = (
                    self.inference.system.solver.value(var),
                    if name.is_empty() { format!("The `{}`", ty.erased(db)) } else { format!("`{name}`") },
                );
                (description.facts, description.route) = match flow
                    .and_then(|flow| self.adaptation(body, flows, flow, loaded, value))
                {
                    Some((adaptation, Some(member))) if !self.inference.is_provisional => {
                        self.why_read_only(member, vec![adaptation])
                    }
                    Some((adaptation, _)) => (vec![adaptation], Vec::new()),
                    None if matches!(self.inference.system.role(var), Role::Seen | Role::Fresh | Role::Argument) => {
                        (vec![format!("{subject} is {}.", self.tracer.rules.words(value))], Vec::new())
                    }
                    None => self.account(&subject, var),
                };
            }
        }
        if description.facts.is_empty() {
            description.facts.extend(ownerless(db, &name, ty));
        }
        if let Some(Op::Call(call)) = flow.map(|flow| &flows[flow].op).filter(|_| description.route.is_empty()) {
            let is_source = call.method.id.class.outline(db).is_source;
            let (sentence, cause) =
                if is_source { self.purity(call.method.id) } else { Some((library_call(db, &call.method), None)) }
                    .unzip();
            description.facts.extend(sentence);
            description.route.extend(cause.flatten());
        }
        (!description.facts.is_empty()).then_some(description)
    }
}

/// Primitives and strings go without saying.
fn ownerless(db: &dyn Db, name: &str, ty: Ty) -> Option<String> {
    let subject = if name.is_empty() { "It".to_owned() } else { format!("`{name}`") };
    match ty.kind() {
        TyKind::Class(class, _)
            if ty != Ty::string() && ty.unboxed().is_none() && crate::model::is_value(db, class) =>
        {
            Some(format!("{subject} is a value: it has no owner and goes anywhere."))
        }
        TyKind::Class(class, _) if crate::model::is_exception(db, class) => {
            Some(format!("{subject} is an exception, and those belong to the world."))
        }
        TyKind::Var(var) => Some(format!("{subject} has whatever qualifier the argument for `{}` has.", var.name)),
        TyKind::Unknown => Some(format!("{subject} does not resolve, so nothing is checked about it.")),
        _ => None,
    }
}

fn library_call(db: &dyn Db, method: &tenure_java::Method) -> String {
    let (behaviour, name) = (crate::qualifiers::behaviour_of(db, method), called(method));
    match behaviour.receiver {
        _ if !behaviour.is_modelled => {
            format!(
                "{name} is not in the library model, so it is taken to change the object that it is called on and to keep its arguments."
            )
        }
        crate::model::ReceiverUse::Modifies => format!("{name} changes the object that it is called on."),
        _ if behaviour.params.iter().any(|param| param.is_modified) => format!("{name} changes an argument."),
        _ if method.is_static() => format!("{name} does not change its arguments."),
        _ => format!("{name} does not change the object that it is called on."),
    }
}

pub(crate) fn describe(
    db: &dyn Db,
    discipline: Discipline,
    inference: &Inference,
    file: File,
    offset: u32,
) -> Option<Description> {
    let mut describer = Describer { tracer: Tracer::new(db, discipline, &inference.system, None), inference };
    let declaration = classes_in(db, file).iter().rev().find_map(|&class| describer.in_class(class, offset));
    let mut description = declaration.or_else(|| {
        let mut around =
            bodies_in(db, file).iter().filter(|body| body.spans(db).first().is_some_and(|span| span.touches(offset)));
        around.find_map(|&body| describer.in_body(body, offset))
    })?;
    if inference.is_provisional {
        description
            .facts
            .push("Inference is still catching up with the last edit; the reasons follow when it has.".to_owned());
    }
    Some(description)
}
