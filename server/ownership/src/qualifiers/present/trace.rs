//! From constraints back to the source.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenure_java::flow::{FlowId, Flows, Op};
use tenure_java::{BodyId, ClassId, Db, File, FileSpan, Mark, Place};
use tenure_solver::{ConstraintId, Var};

use crate::qualifiers::generate::{Generated, Site, generate};
use crate::qualifiers::rules::{Rules, rules};
use crate::qualifiers::system::{Source, System};
use crate::qualifiers::unit::{Constraint, UnitId, Why};
use crate::wording::{call_at, called};
use crate::{Discipline, Note};

pub(super) struct Tracer<'db> {
    pub db: &'db dyn Db,
    pub discipline: Discipline,
    pub rules: &'static dyn Rules,
    pub system: &'db System,
    /// If set, only the findings in this file are wanted.
    only_in: Option<File>,
    generated: FxHashMap<UnitId, Rc<Generated<'db>>>,
}

/// A constraint in the source.
#[derive(Clone, Copy)]
pub(super) struct Located<'db> {
    pub unit: UnitId,
    pub index: usize,
    pub constraint: Constraint,
    pub site: Site,
    pub at: FileSpan,
    /// The body and the flow, if it stands in one.
    pub flow: Option<(BodyId, &'db Flows, FlowId)>,
}

/// An annotation that a route leads to.
pub(super) struct Origin<'db> {
    pub mark: &'db Mark,
    /// The class in which it stands.
    pub class: ClassId,
    /// `None` in a library.
    pub at: Option<FileSpan>,
    pub is_owned: bool,
}

impl<'db> Tracer<'db> {
    pub fn new(db: &'db dyn Db, discipline: Discipline, system: &'db System, only_in: Option<File>) -> Tracer<'db> {
        Tracer { db, discipline, rules: rules(discipline), system, only_in, generated: FxHashMap::default() }
    }

    /// Whether a finding at the constraint may be wanted. It costs less than locating it.
    pub fn is_wanted(&self, id: ConstraintId) -> bool {
        !matches!((self.system.source(id).unit().id, self.only_in), (UnitId::Body(body), Some(only)) if body.file != only)
    }

    pub fn generated(&mut self, unit: UnitId) -> Rc<Generated<'db>> {
        self.generated.entry(unit).or_insert_with(|| Rc::new(generate(self.db, self.discipline, unit))).clone()
    }

    pub fn locate(&mut self, id: ConstraintId) -> Option<Located<'db>> {
        let Source::Unit(loaded, index) = self.system.source(id) else { return None };
        let (db, unit) = (self.db, loaded.id);
        let (constraint, index) = (loaded.unit.constraints[index], loaded.unit.constraint_in_whole(index));
        let site = self.generated(unit).sites[index];
        let body = if let UnitId::Body(body) = unit { Some((body, body.flows(db))) } else { None };
        let (at, flow) = match (site, body) {
            (Site::Place(class, place) | Site::Override { class, place, .. }, _) => {
                (class.name_span(db, place).or_else(|| class.name_span(db, Place::Class))?, None)
            }
            (Site::Local(local), Some((body, flows))) => (body.span(db, flows[local].span), None),
            (Site::Argument(flow, index), Some((body, flows))) => {
                (body.span(db, flows[call_at(flows, flow)?.args[usize::from(index)]].span), Some((body, flows, flow)))
            }
            (Site::Flow(flow), Some((body, flows))) => {
                let mut at = body.span(db, flows[flow].span);
                if let Op::Assign { value, declares: true, .. } = flows[flow].op {
                    at.span.end = at.span.end.max(body.span(db, flows[value].span).span.end);
                }
                (at, Some((body, flows, flow)))
            }
            (_, None) => return None,
        };
        Some(Located { unit, index, constraint, site, at, flow })
    }

    /// The annotation on a variable.
    pub fn origin(&mut self, var: Var) -> Option<Origin<'db>> {
        let (db, rules, variable) = (self.db, self.rules, self.system.variable(var));
        let is_owned = (variable.written - rules.landmarks().owned).is_empty();
        let is_ours = |mark: &&Mark| rules.meaning(&mark.name, variable.role).is_some();
        if let Some(key) = variable.slot.map(|slot| slot.0) {
            let mark = key
                .class
                .marks_at(db, key.place)
                .filter(|mark| mark.position == key.position)
                .filter(is_ours)
                .last()?;
            return Some(Origin { mark, class: key.class, at: key.class.span(db, mark.span), is_owned });
        }
        let (loaded, term) = self.system.home(var);
        let UnitId::Body(body) = loaded.id else { return None };
        let term = loaded.unit.term_in_whole(term);
        let spelled = *self.generated(loaded.id).spelled.iter().find(|spelled| spelled.term == term)?;
        let mark = body
            .flows(db)
            .marks_on(spelled.on)
            .filter(|mark| mark.position == spelled.position)
            .filter(is_ours)
            .last()?;
        Some(Origin { mark, class: body.class(db), at: Some(body.span(db, mark.span)), is_owned })
    }

    /// A few words for each step of a route that a reader would look for.
    pub fn notes(&mut self, steps: impl Iterator<Item = ConstraintId>) -> Vec<Note> {
        let mut notes: Vec<Note> = Vec::new();
        for id in steps {
            let note = match self.system.source(id) {
                Source::Written(loaded, term) => {
                    self.origin(self.system.var(loaded, term)).and_then(|origin| origin.note())
                }
                Source::Unit(..) => {
                    self.locate(id).and_then(|located| Some(Note { at: located.at, message: self.step(&located)? }))
                }
            };
            notes.extend(note.filter(|note| notes.iter().all(|known| known.at != note.at)));
        }
        notes
    }

    fn step(&self, located: &Located<'_>) -> Option<String> {
        let op = located.flow.map(|(_, flows, flow)| (flows, flow, &flows[flow].op));
        let callee = op.and_then(|(flows, flow, _)| call_at(flows, flow)).map(|call| called(&call.method));
        Some(match (located.constraint.why, op, callee) {
            (Why::Return, ..) => "handed out here".to_owned(),
            (Why::Assign, Some((flows, _, &Op::Assign { local, .. })), _) => {
                format!("held in `{}` here", flows[local].name)
            }
            (Why::Store, Some((.., Op::Write(access, _))), _) => format!("stored in `{}` here", access.field.id.name),
            (Why::Store, ..) => "stored in an array here".to_owned(),
            (Why::StaticStore | Why::Publish, ..) => "ends up in a static field here".to_owned(),
            (Why::Pass, _, Some(callee)) => format!("passed to {callee} here"),
            (Why::Modify | Why::ModifyArgument, _, Some(callee)) => format!("changed by {callee} here"),
            (Why::Modify, ..) => "changed here".to_owned(),
            (Why::Override, ..) => "tied to the method that it overrides here".to_owned(),
            (Why::Construct, ..) => "created here".to_owned(),
            (Why::Bound, ..) => "used as a type argument here".to_owned(),
            (Why::Access, Some((.., Op::Read(_) | Op::Call(_))), _)
                if !matches!(
                    located.constraint.test,
                    crate::qualifiers::unit::Test::Rule(crate::qualifiers::rules::Rule::AdaptOwn)
                ) =>
            {
                "reached through another object here".to_owned()
            }
            _ => return None,
        })
    }
}

impl Origin<'_> {
    pub fn note(&self) -> Option<Note> {
        let message =
            if self.is_owned { "owned here".to_owned() } else { format!("declared `@{}` here", self.mark.name) };
        Some(Note { at: self.at?, message })
    }
}
