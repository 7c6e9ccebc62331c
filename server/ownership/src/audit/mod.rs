//! Private mutable state that gets out of its object, in code that has no annotations.

mod conditions;
mod graph;
mod mutability;
mod paths;
mod state;
mod uses;

use tenure_java::flow::{FlowId, Op};
use tenure_java::{BodyId, ClassId, Database, Db, Field, Method, Place, bodies_in, classes_in, overrides};
use tenure_syntax::Position;
use tenure_syntax::decl::Modifiers;

use self::graph::{Graph, Step, Way};
use self::mutability::is_mutable;
use crate::{Diagnostic, Note, Remedy, codes, model, prepare, purity, sources, suppression, wording};

/// Who can call a public or protected method, the widest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Audience {
    Anyone,
    Subclasses,
    Package,
}

impl Audience {
    fn of(db: &dyn Db, method: &Method) -> Audience {
        let class = method.id.class;
        let is_visible = |class: ClassId| class.enclosing(db).all(|each| each.outline(db).modifiers.is_exported());
        let mut overridden = overrides(db, class).iter().filter(|pair| pair.method.id == method.id);
        if !is_visible(class) && !overridden.any(|pair| is_visible(pair.overridden.id.class)) {
            Audience::Package
        } else if method.modifiers.contains(Modifiers::PUBLIC) {
            Audience::Anyone
        } else if class.outline(db).modifiers.is_final() {
            Audience::Package
        } else {
            Audience::Subclasses
        }
    }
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

fn help(db: &dyn Db, field: &Field, way: &Way) -> String {
    let is_array = field.ty.element().is_some();
    let remedy = match way.param {
        Some(_) => "store a copy".to_owned(),
        None if is_array => "return a copy".to_owned(),
        None if model::is_data(db, field.ty) => "return a copy or a read-only view".to_owned(),
        None => format!("give `{}` methods that make the changes, or return a copy", field.id.class.simple_name()),
    };
    let place = if is_array { "before the field's first `[]`" } else { "before the field's type" };
    format!("{remedy}; then write `/*@Rep*/` {place}, and `tenure check` will keep it private")
}

fn finding(db: &dyn Db, graph: &Graph<'_>, field: &Field) -> Option<Diagnostic> {
    let (class, name, noun) = (field.id.class, field.id.name, wording::noun(db, field.ty));
    let at = class.name_span(db, Place::Field(name))?;
    let ways_in = graph.ways_in(field);
    let ways_out = if graph.holds_mutable_state(field) { graph.ways_out(field) } else { Vec::new() };
    let changed = graph.changed_outside(field, ways_out.iter().chain(&ways_in));
    let exposed = || {
        let exposed = ways_out.iter().chain(&ways_in).filter(|way| wording::is_exposed(db, &way.method));
        exposed.min_by_key(|way| Audience::of(db, &way.method))
    };
    let (way, change) = changed.map(|(way, change)| (way, Some(change))).or_else(|| Some((exposed()?, None)))?;
    let method = wording::called(&way.method);
    let how = match (way.param, way.is_view) {
        (Some(_), false) => format!("{method} keeps its caller's object"),
        (Some(_), true) => format!("{method} keeps a live view of its caller's object"),
        (None, false) => format!("{method} hands it out"),
        (None, true) => format!("{method} hands out a live view of it"),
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
        None => {
            let who = match Audience::of(db, &way.method) {
                Audience::Anyone => "anyone",
                Audience::Subclasses => "a subclass",
                Audience::Package => "any class of its package",
            };
            Diagnostic::warning("escapes", at, format!("`{name}` is private, but {who} can change it: {how}"))
        }
    };
    diagnostic.route =
        way.steps.iter().chain(&change).map(|step| note(db, step.body, step.flow, step.message)).collect();
    diagnostic.remedies.extend(copy(db, way));
    Some(diagnostic.with_help(help(db, field, way)))
}

/// One finding for each field at most; those that are seen to be changed from outside come first.
pub fn audit(db: &Database) -> Vec<Diagnostic> {
    prepare(db, false, &|_, _| {});
    db.par_map(sources(db), |db, &file| purity::prepare(db, file));
    let uses = db.par_map(sources(db), |db, &file| {
        bodies_in(db, file).iter().map(|&body| (body, uses::uses(db, body))).collect::<Vec<_>>()
    });
    let graph = Graph::new(db, uses.iter().flatten());
    let fields = sources(db).iter().flat_map(|&file| classes_in(db, file)).flat_map(|class| &class.members(db).fields);
    let is_candidate = |field: &&std::sync::Arc<Field>| {
        let is_annotated =
            field.id.class.marks_at(db, Place::Field(field.id.name)).any(|mark| mark.position == Position::TOP);
        field.modifiers.is_private() && !field.modifiers.is_static() && !is_annotated && is_mutable(db, field.ty)
    };
    let found = fields.filter(is_candidate).filter_map(|field| finding(db, &graph, field)).collect();
    let mut found = suppression::apply(db, sources(db), found, codes::is_of_audit);
    found.sort_by_key(|diagnostic| diagnostic.code == "escapes");
    found
}
