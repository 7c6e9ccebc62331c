//! The slots of a file with their qualifiers, and the annotations that would say them.

use tenure_java::flow::{Marked, Op};
use tenure_java::{BodyId, ClassId, Db, File, FileSpan, Mark, Place, Ty, bodies_in, classes_in};
use tenure_solver::Value;
use tenure_syntax::Position;
use tenure_syntax::decl::{ClassDecl, Origin};

use crate::qualifiers::inference::{Inference, infer_qualifiers};
use crate::qualifiers::rules::{Role, Rules, rules};
use crate::qualifiers::slots::{
    Declared, Ownership, Variable, class_slots, declaring, facts_of, field_type, parts, signature, unwrapped,
};
use crate::qualifiers::unit::{UnitId, spelled_in};
use crate::{Discipline, Proposal, Remedy, Slot, SlotKind, Target};

struct Listing<'db> {
    db: &'db dyn Db,
    discipline: Discipline,
    rules: &'static dyn Rules,
    inference: &'db Inference,
    slots: Vec<(Slot, Variable)>,
}

/// A position in the source, before it is known what to say of it.
struct Entry<'a> {
    name: &'a str,
    at: FileSpan,
    ty: Option<Ty>,
    target: Option<Target>,
    marks: Vec<&'a Mark>,
    /// Whether it falls back to the default if nothing is written.
    takes_default: bool,
}

impl<'db> Listing<'db> {
    fn value(&self, variable: &Variable) -> Option<Value> {
        let system = &self.inference.system;
        system.slots.get(&variable.slot?).map(|&var| system.solver.value(var))
    }

    /// Whether the type's class has, or is about to be given, the annotation that changes its default.
    fn is_of_marked_class(&self, ty: Ty) -> bool {
        let facts = facts_of(self.db, self.discipline, ty);
        let inferred = facts.governed_by.and_then(|class| class_slots(self.db, self.discipline, class).class);
        facts.marked.is_some()
            || inferred.is_some_and(|variable| self.value(&variable) == Some(self.rules.landmarks().world))
    }

    fn add(&mut self, variable: Variable, value: Value, entry: Entry<'_>) {
        let (rules, role) = (self.rules, variable.role);
        let kind = match role {
            Role::Field | Role::StaticField if variable.slot.is_some_and(|slot| slot.0.position == Position::TOP) => {
                SlotKind::Field
            }
            Role::Param => SlotKind::Parameter,
            Role::Result => SlotKind::Return,
            Role::Local => SlotKind::Local,
            Role::New => SlotKind::New,
            Role::Receiver => SlotKind::Receiver,
            Role::Class | Role::Constructor => SlotKind::Declaration,
            _ => SlotKind::Nested,
        };
        let names = rules.spelling(value, role);
        let is_marked =
            self.rules.landmarks().class_mark.is_some() && entry.ty.is_some_and(|ty| self.is_of_marked_class(ty));
        let default = rules
            .default(role, is_marked)
            .or(rules.default(Role::Param, is_marked))
            .map(|default| rules.spelling(default, role))
            .unwrap_or_default();
        let said = entry.marks.iter().filter_map(|mark| rules.meaning(&mark.name, role)).reduce(|a, b| a & b);
        let is_said = |name: &&str| {
            said.is_some_and(|said| {
                rules.meaning(name, role).is_some_and(|meant| (said - meant).is_empty()) || names.len() == 1
            })
        };
        let unsaid: Vec<_> = names.iter().copied().filter(|name| !is_said(name)).collect();
        let telling: Vec<_> = unsaid.iter().copied().filter(|name| !default.contains(name)).collect();
        let proposed = if telling.is_empty() && said.is_none() { &unsaid } else { &telling };
        let propose =
            |&annotation| Some(Proposal { target: entry.target.clone()?, annotation, argument: None, replaces: None });
        let proposals: Vec<_> = proposed.iter().filter_map(propose).collect();
        let slot = Slot {
            kind,
            name: entry.name.to_owned(),
            at: entry.at,
            qualifier: names.join(" "),
            is_written: said.is_some() && telling.is_empty(),
            differs_from_default: !telling.is_empty()
                && !proposals.is_empty()
                && entry.takes_default
                && rules.default(role, is_marked).is_some(),
            is_notable: !telling.is_empty()
                && role != Role::Constructor
                && (kind != SlotKind::Nested || entry.takes_default),
            proposals,
        };
        self.slots.extend((!names.is_empty()).then_some((slot, variable)));
    }

    fn declared(&mut self, class: ClassId, decl: &ClassDecl, place: Place, declared: &Declared) {
        if let Ownership::Slot(variable) = declared.owner
            && let Some(key) = variable.slot.map(|slot| slot.0).filter(|key| key.place == place)
        {
            let anchor = place
                .written(decl)
                .and_then(|written| written.at(key.position))
                .and_then(|written| class.span(self.db, written.anchor));
            self.own(class, decl, variable, Some(declared.ty), anchor.map(Target::Type));
        }
        declared.args.iter().for_each(|arg| self.declared(class, decl, place, arg));
    }

    fn own(
        &mut self,
        class: ClassId,
        decl: &ClassDecl,
        variable: Variable,
        ty: Option<Ty>,
        target: Option<Target>,
    ) -> Option<()> {
        let (db, key, value) = (self.db, variable.slot?.0, self.value(&variable)?);
        let (name, span) = key.place.name(decl).filter(|_| key.place.origin(decl) != Origin::Generated)?;
        let is_writable = key.role == Role::Constructor
            || declaring(db, self.discipline, class, key.place).is_writable(key.position, key.role);
        let marks: Vec<_> = class.marks_at(db, key.place).filter(|mark| mark.position == key.position).collect();
        if is_writable
            || !marks.is_empty()
            || key.position == Position::TOP
                && matches!(key.role, Role::Field | Role::StaticField | Role::Param | Role::Result)
        {
            let entry = Entry {
                name: name.as_str(),
                at: class.span(db, span)?,
                ty,
                target: target.filter(|_| is_writable),
                marks,
                takes_default: true,
            };
            self.add(variable, value, entry);
        }
        Some(())
    }

    fn class(&mut self, class: ClassId) -> Option<()> {
        let (db, discipline, decl) = (self.db, self.discipline, &class.source(self.db)?.decl);
        let declaration =
            |whole, name| Some(Target::Declaration { whole: class.span(db, whole)?, name: class.span(db, name)? });
        let slots = class_slots(db, discipline, class);
        if let Some(variable) =
            slots.class.filter(|variable| self.value(variable) == Some(self.rules.landmarks().world))
        {
            self.own(class, decl, variable, None, declaration(decl.span, decl.name_span));
        }
        slots
            .bounds
            .iter()
            .zip(0..)
            .for_each(|(bound, index)| self.declared(class, decl, Place::Bound(None, index), bound));
        slots
            .supertypes
            .iter()
            .zip(0..)
            .for_each(|(supertype, index)| self.declared(class, decl, Place::Supertype(index), supertype));
        for field in &decl.fields {
            self.declared(class, decl, Place::Field(field.name), field_type(db, discipline, class, field.name));
        }
        for method in decl.methods.iter().filter(|method| method.origin != Origin::Component) {
            let (key, Some(signature)) =
                (method.key, signature(db, discipline, tenure_java::MethodId { class, key: method.key }))
            else {
                continue;
            };
            signature
                .bounds
                .iter()
                .zip(0..)
                .for_each(|(bound, index)| self.declared(class, decl, Place::Bound(Some(key), index), bound));
            self.declared(class, decl, Place::Result(key), &signature.result);
            if let Some(variable) = signature.receiver.filter(|_| method.origin == Origin::Written) {
                let target = match &method.receiver {
                    _ if method.result.is_none() => declaration(method.span, method.name_span),
                    Some(written) => class.span(db, written.anchor).map(Target::Type),
                    None => {
                        let params: Vec<_> = decl.type_params.iter().map(|param| param.name.as_str()).collect();
                        let ty = if params.is_empty() {
                            decl.name.to_string()
                        } else {
                            format!("{}<{}>", decl.name, params.join(", "))
                        };
                        class.span(db, method.params_span).map(|params| Target::Receiver { params, ty })
                    }
                };
                self.own(class, decl, variable, Some(class.this_type(db)), target);
            }
            signature
                .params
                .iter()
                .zip(0..)
                .for_each(|(param, index)| self.declared(class, decl, Place::Param(key, index), param));
        }
        Some(())
    }

    fn body(&mut self, body: BodyId) -> Option<()> {
        let (db, inference) = (self.db, self.inference);
        let loaded = inference.unit(UnitId::Body(body)).filter(|loaded| {
            loaded.unit.variables.iter().any(|variable| matches!(variable.role, Role::Local | Role::New))
        })?;
        let (flows, syntax, spans) = (body.flows(db), body.syntax(db)?, body.spans(db));
        let span = |id: tenure_syntax::SpanId| FileSpan { file: body.file, span: spans[id.0 as usize] };
        for spelled in spelled_in(db, self.discipline, body).iter() {
            let (name, at, ty, takes_default) = match spelled.on {
                Marked::Local(local) if !flows[local].name.is_empty() => {
                    (flows[local].name.as_str(), span(flows[local].span), flows[local].ty, false)
                }
                Marked::Flow(flow) => match &flows[flow].op {
                    Op::New(new) if let Some(keyword) = new.keyword => ("new", span(keyword), flows[flow].ty, true),
                    Op::NewArray { written: Some(_), .. } => {
                        let mut keyword = span(flows[flow].span);
                        keyword.span.end = keyword.span.start + "new".len() as u32;
                        ("new", keyword, flows[flow].ty, true)
                    }
                    _ => continue,
                },
                _ => continue,
            };
            let written = flows.written_type(syntax, spelled.on).and_then(|written| written.at(spelled.position));
            let written = written.filter(|written| written.kind != tenure_syntax::TypeKind::Wildcard(None));
            if written.is_some() || spelled.position == Position::TOP {
                let ty = spelled
                    .position
                    .steps()
                    .try_fold(ty, |ty, step| parts(&unwrapped(ty).1).get(step).copied())
                    .map(|ty| unwrapped(ty).1);
                let marks = flows.marks_on(spelled.on).filter(|mark| mark.position == spelled.position).collect();
                let entry = Entry {
                    name,
                    at,
                    ty,
                    target: written.map(|written| Target::Type(span(written.anchor))),
                    marks,
                    takes_default,
                };
                self.add(
                    loaded.unit.variables[spelled.term as usize],
                    inference.system.value(loaded, spelled.term),
                    entry,
                );
            }
        }
        Some(())
    }
}

fn listing(db: &dyn Db, discipline: Discipline, file: File) -> Listing<'_> {
    let mut listing = Listing {
        db,
        discipline,
        rules: rules(discipline),
        inference: infer_qualifiers(db, discipline, ()),
        slots: Vec::new(),
    };
    for &class in classes_in(db, file) {
        listing.class(class);
    }
    for &body in bodies_in(db, file) {
        listing.body(body);
    }
    listing.slots.sort_by_key(|(slot, _)| slot.at.span.start);
    listing
}

pub(crate) fn slots(db: &dyn Db, discipline: Discipline, file: File) -> Vec<Slot> {
    listing(db, discipline, file).slots.into_iter().map(|(slot, _)| slot).collect()
}

/// Owning a field that is not, and in `classic` each other qualifier that lost a conflict.
pub(crate) fn alternatives(db: &dyn Db, discipline: Discipline, file: File, offset: u32) -> Vec<Remedy> {
    let Listing { rules, inference, slots, .. } = listing(db, discipline, file);
    let owned = rules.landmarks().owned;
    let mut found = Vec::new();
    for (slot, variable) in
        slots.iter().filter(|(slot, variable)| !variable.is_written() && slot.kind != SlotKind::Nested)
    {
        let Some(Proposal { target: Target::Type(anchor), .. }) = slot.proposals.first() else { continue };
        if !(anchor.span.start.min(slot.at.span.start)..=slot.at.span.end).contains(&offset) {
            continue;
        }
        let choice = |title: String, annotation| Remedy::Annotate {
            title,
            proposals: vec![Proposal { target: Target::Type(*anchor), annotation, argument: None, replaces: None }],
        };
        let current = variable
            .slot
            .and_then(|slot| inference.system.slots.get(&slot))
            .map(|&var| inference.system.solver.value(var));
        let possible = variable.slot.and_then(|slot| inference.possible.get(&slot)).copied().unwrap_or_default();
        if current.is_some_and(|current| !owned.contains(current)) {
            let others = (possible & owned).iter().flat_map(|value| rules.spelling(value, variable.role));
            found.extend(
                others
                    .map(|name| choice(format!("Make `{}` `@{name}`, and infer the rest around it", slot.name), name)),
            );
            if variable.role == Role::Field && !possible.meets(owned) {
                let name =
                    ["Rep", "RepPar", "Dominator"].into_iter().find(|name| rules.meaning(name, Role::Field).is_some());
                found.extend(name.map(|name| choice(format!("Make `{}` owned (`@{name}`)", slot.name), name)));
            }
        }
    }
    found
}
