//! Private mutable state that gets out of its object, in code that has no annotations.

mod graph;
mod uses;

use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, ClassId, Database, Db, Field, Place, Ty, bodies_in, classes_in, is_subclass};
use tenure_syntax::decl::Modifiers;
use tenure_syntax::name;

use self::graph::{Graph, Step, Way};
use crate::purity::Roots;
use crate::{Diagnostic, Note, Remedy, codes, model, prepare, purity, sources, suppression, wording};

/// Whether a class of the workspace is mutable data in its own right: a concrete class that lets others set its fields
/// or add to its collections. An interface or a resource stands for a service, which is meant to be used.
fn has_mutators(db: &dyn Db, class: ClassId) -> bool {
    let mut own = class
        .ancestors(db)
        .filter(|each| each.outline(db).is_source && !model::has_entry(db, *each))
        .map(|each| each.members(db));
    let changes = |method: &std::sync::Arc<tenure_java::Method>| {
        let is_callable = !method.modifiers.is_private() && !method.is_static() && !method.id.is_constructor();
        let summary = purity::summaries(db).get(&method.id).filter(|_| is_callable && method.result.is_void());
        summary.is_some_and(|summary| summary.changes_param(0) && summary.changes.without(Roots::within(0)).is_empty())
    };
    let is_open = |field: &std::sync::Arc<Field>| {
        !field.modifiers.is_private() && !field.modifiers.is_final() && !field.modifiers.is_static()
    };
    let is_service = class.outline(db).modifiers.contains(Modifiers::ABSTRACT)
        || is_subclass(db, class, ClassId::named(name!("java.lang.AutoCloseable")));
    let has_owner = !model::is_value(db, class) && !model::is_exception(db, class);
    has_owner
        && !is_service
        && own.any(|members| members.methods.iter().any(changes) || members.fields.iter().any(is_open))
}

/// Whether whoever gets a reference of this type can change the object.
fn is_mutable(db: &dyn Db, ty: Ty) -> bool {
    model::is_data(db, ty) || ty.as_class().is_some_and(|(class, _)| has_mutators(db, class))
}

fn note(db: &dyn Db, body: BodyId, flow: FlowId, message: &str) -> Note {
    Note { at: body.span(db, body.flows(db)[flow].span), message: message.to_owned() }
}

/// A copy where the way's own method returns the object, or first takes it.
fn copy(db: &dyn Db, way: &Way) -> Option<Remedy> {
    let &Step { body, flow, .. } = if way.param.is_some() { way.steps.first() } else { way.steps.last() }?;
    let flows = body.flows(db);
    let (Op::Return(value) | Op::Write(_, value)) = flows[flow].op else { return None };
    let (ty, value, step) = (flows[value].ty, body.span(db, flows[value].span), body.span(db, flows[flow].span));
    // A generated member has no expression to wrap.
    (model::is_data(db, ty) && value != step).then_some(if way.param.is_some() {
        Remedy::CopyIn { value, ty }
    } else {
        Remedy::ReturnCopy { value, ty }
    })
}

fn finding(db: &dyn Db, graph: &Graph<'_>, field: &Field) -> Option<Diagnostic> {
    let (class, name, noun) = (field.id.class, field.id.name, wording::noun(db, field.ty));
    let at = class.name_span(db, Place::Field(name))?;
    let ways_in = graph.ways_in(field);
    let ways_out = if graph.holds_mutable_state(field) { graph.ways_out(field) } else { Vec::new() };
    let changed = graph.changed_outside(field, &ways_in, &ways_out);
    let exposed = || ways_out.iter().chain(&ways_in).find(|way| wording::is_exposed(db, &way.method));
    let (way, change) = changed.map(|(way, change)| (way, Some(change))).or_else(|| Some((exposed()?, None)))?;
    let method = wording::called(&way.method);
    let how = if way.param.is_some() {
        format!("{method} keeps its caller's object")
    } else {
        format!("{method} hands it out")
    };
    let mut diagnostic = match change {
        Some(Step { body, .. }) => {
            let stranger = body.class(db).simple_name();
            Diagnostic::warning(
                "modified-outside",
                at,
                format!("`{stranger}` changes `{name}`, {noun} that is private to `{}`: {how}", class.simple_name()),
            )
        }
        None => Diagnostic::warning("escapes", at, format!("`{name}` is private, but anyone can change it: {how}")),
    };
    diagnostic.route =
        way.steps.iter().chain(&change).map(|step| note(db, step.body, step.flow, step.message)).collect();
    diagnostic.remedies.extend(copy(db, way));
    let remedy = if way.param.is_some() { "store a copy" } else { "return a copy or a read-only view" };
    Some(diagnostic.with_help(format!("{remedy}; then write `@Rep` on the field to keep it private")))
}

/// One finding for each field at most; those that are seen to be changed from outside come first.
pub fn audit(db: &Database) -> Vec<Diagnostic> {
    prepare(db, false, &|_, _| {});
    db.par_map(sources(db), |db, &file| purity::prepare(db, file));
    db.par_map(sources(db), |db, &file| {
        bodies_in(db, file).iter().map(|&body| uses::uses(db, body, ()).len()).sum::<usize>()
    });
    let graph = Graph::new(db);
    let fields = sources(db).iter().flat_map(|&file| classes_in(db, file)).flat_map(|class| &class.members(db).fields);
    let is_candidate = |field: &&std::sync::Arc<Field>| {
        let is_annotated = field.id.class.marks_at(db, Place::Field(field.id.name)).next().is_some();
        field.modifiers.is_private() && !field.modifiers.is_static() && !is_annotated && is_mutable(db, field.ty)
    };
    let found = fields.filter(is_candidate).filter_map(|field| finding(db, &graph, field)).collect();
    let mut found = suppression::apply(db, found, codes::is_of_audit);
    found.sort_by_key(|diagnostic| diagnostic.code == "escapes");
    found
}
