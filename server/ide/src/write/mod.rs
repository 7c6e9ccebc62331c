//! From proposed annotations to edits, in the spelling and layout of each file and with the imports that they need.

mod declarators;
mod imports;
mod layout;
mod placement;
mod spelling;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tenure_java::{Database, Db, File, FileSpan, Role};
use tenure_ownership::{Proposal, Slot, Target};
use tenure_syntax::tokens::{self, Token};
use tenure_syntax::{Form, Span};

use self::declarators::Statement;
pub use self::imports::Imports;
pub use self::layout::Layout;
use self::spelling::Spelling;
use crate::{FileEdit, Style, TextEdit, TextRange, vocabulary};

/// A proposal, and the variable that it is for if its statement may declare others.
#[derive(Clone, Copy)]
pub struct Request<'p> {
    pub proposal: &'p Proposal,
    pub variable: Option<&'p str>,
}

impl<'p> Request<'p> {
    pub fn of_slot(slot: &'p Slot) -> impl Iterator<Item = Self> {
        // Owner lists are inferred for a statement as a whole.
        let variable = |proposal: &Proposal| (!vocabulary::is_owner_list(proposal.annotation)).then_some(&*slot.name);
        slot.proposals.iter().map(move |proposal| Request { proposal, variable: variable(proposal) })
    }
}

pub fn place_of(target: &Target) -> FileSpan {
    let (Target::Type(at) | Target::Declaration { name: at, .. } | Target::Receiver { params: at, .. }) = target;
    *at
}

/// Writes proposals for any files. Where declarators share a type, `variable` is the one that is meant.
pub fn annotate(db: &dyn Db, proposals: &[Proposal], variable: Option<&str>) -> Vec<FileEdit> {
    let mut by_path = BTreeMap::<_, (File, Vec<Request>)>::new();
    for proposal in proposals {
        let file = place_of(&proposal.target).file;
        by_path.entry(file.path(db)).or_insert((file, Vec::new())).1.push(Request { proposal, variable });
    }
    let write = |(file, requests): (File, Vec<Request>)| Writer::new(db, file, None).file_edit(&requests);
    by_path.into_values().filter_map(write).collect()
}

/// Writes what is inferred and differs from the default.
pub fn inferred(db: &Database, files: &[File], style: Option<Style>) -> Vec<FileEdit> {
    tenure_ownership::prepare(db, true, &|_, _| ());
    let write = |db: &Database, &file: &File| {
        let slots = tenure_ownership::slots(db, file);
        let requests: Vec<_> =
            slots.iter().filter(|slot| slot.differs_from_default).flat_map(Request::of_slot).collect();
        Writer::new(db, file, style).file_edit(&requests)
    };
    db.par_map(files, write).into_iter().flatten().collect()
}

pub struct Writer<'db> {
    db: &'db dyn Db,
    file: File,
    pub layout: Layout<'db>,
    pub spelling: Spelling<'db>,
    pub imports: Imports<'db>,
    shared_types: OnceCell<Rc<[Statement]>>,
    code: OnceCell<Vec<Token<'db>>>,
}

impl<'db> Writer<'db> {
    /// With no style, the file keeps its own.
    pub fn new(db: &'db dyn Db, file: File, style: Option<Style>) -> Self {
        let (layout, spelling, imports) =
            (Layout(file.text(db)), Spelling::of(db, file, style), Imports::new(db, file));
        Self { db, file, layout, spelling, imports, shared_types: OnceCell::new(), code: OnceCell::new() }
    }

    fn file_edit(mut self, requests: &[Request]) -> Option<FileEdit> {
        let edits = self.annotate(requests);
        self.finish(edits)
    }

    /// The edits with their imports; `None` if there are none, or if the file is generated.
    pub fn finish(mut self, edits: Vec<TextEdit>) -> Option<FileEdit> {
        let edits = self.with_imports(edits);
        let is_wanted = !edits.is_empty() && self.file.role(self.db) == Role::Source;
        is_wanted.then(|| FileEdit { path: self.file.path(self.db).into(), edits })
    }

    /// Adds the imports that the edits need, and joins edits that meet, whose order editors do not agree on.
    pub fn with_imports(&mut self, edits: Vec<TextEdit>) -> Vec<TextEdit> {
        let mut all = self.imports.take_edits();
        all.extend(edits);
        all.sort_by_key(|edit| edit.range);
        all.dedup_by(|next, first| {
            if next.range.start == first.range.end {
                first.range.end = next.range.end;
                first.new_text += &next.new_text;
                return true;
            }
            next.range.start < first.range.end
        });
        all
    }

    pub fn annotate(&mut self, requests: &[Request]) -> Vec<TextEdit> {
        let statements = self.shared_types.get_or_init(|| declarators::shared_types(self.db, self.file).into()).clone();
        let mut by_statement = BTreeMap::<Option<usize>, Vec<Request>>::new();
        for &request in requests {
            let at = place_of(&request.proposal.target).span;
            let last = statements.partition_point(|statement| statement.ty.start <= at.start).checked_sub(1);
            by_statement.entry(last.filter(|&index| statements[index].ty.contains(at))).or_default().push(request);
        }
        let in_java = requests.iter().filter(|request| self.spelling.form(request.proposal.annotation) == Form::Java);
        let mut offsets: Vec<_> = in_java.map(|request| place_of(&request.proposal.target).span.start).collect();
        offsets.sort_unstable();
        let must_part = (0..statements.len()).filter(|&index| statements[index].crashes_javac(self.layout.0, &offsets));
        let must_part: Vec<_> = must_part.collect();
        must_part.iter().for_each(|&index| _ = by_statement.entry(Some(index)).or_default());
        let write = |(statement, requests): (Option<usize>, Vec<Request>)| match statement {
            Some(index) => self.annotate_shared(&statements[index], &requests, must_part.contains(&index)),
            None => self.annotate_each(requests.iter().map(|request| request.proposal)),
        };
        by_statement.into_iter().flat_map(write).collect()
    }

    /// Of rivals for one target, the first is written.
    fn annotate_each<'p>(&mut self, proposals: impl Iterator<Item = &'p Proposal>) -> Vec<TextEdit> {
        let mut by_target = BTreeMap::<Span, Vec<&Proposal>>::new();
        for proposal in proposals {
            let chosen = by_target.entry(place_of(&proposal.target).span).or_default();
            if !chosen.iter().any(|other| vocabulary::are_rivals(other.annotation, proposal.annotation)) {
                chosen.push(proposal);
            }
        }
        by_target.values().flat_map(|proposals| self.place(proposals)).collect()
    }

    fn annotate_shared(&mut self, statement: &Statement, requests: &[Request], must_part: bool) -> Vec<TextEdit> {
        let places: FxHashMap<&str, usize> =
            statement.variables.iter().map(|(name, _)| name.as_str()).zip(0..).collect();
        let mut wanted = vec![Vec::new(); statement.variables.len()];
        for request in requests {
            let meant =
                request.variable.and_then(|variable| places.get(variable)).map_or(0..wanted.len(), |&at| at..at + 1);
            wanted[meant].iter_mut().for_each(|own| own.push(request.proposal));
        }
        let agree = |one: &[&Proposal], other: &[&Proposal]| {
            !must_part && one.iter().all(|it| other.contains(it)) && other.iter().all(|it| one.contains(it))
        };
        let head = (!wanted.iter().all(|each| agree(each, &wanted[0])))
            .then(|| statement.head(self.layout.0, self.code()))
            .flatten();
        let Some(head) = head else {
            let common = wanted[0].iter().filter(|proposal| wanted.iter().all(|each| each.contains(proposal)));
            return self.annotate_each(common.copied());
        };
        let mut edits = self.annotate_each(wanted[0].iter().copied());
        for (pair, &(_, name)) in
            wanted.windows(2).zip(&statement.variables[1..]).filter(|(it, _)| !agree(&it[0], &it[1]))
        {
            let own = self.annotate_each(pair[1].iter().copied());
            let own_head = self.edited(head, own);
            edits.extend(declarators::split_before(self.layout, self.code(), head.start, name, &own_head));
        }
        edits
    }

    fn edited(&self, part: TextRange, mut edits: Vec<TextEdit>) -> String {
        for TextEdit { range, .. } in &mut edits {
            *range = TextRange::new(range.start.saturating_sub(part.start), range.end.saturating_sub(part.start));
        }
        crate::edit::apply(&edits, &self.layout.0[part.within(self.layout.0)])
    }

    /// The file's tokens, without its comments.
    pub fn code(&self) -> &[Token<'db>] {
        self.code.get_or_init(|| tokens::code(self.layout.0).collect())
    }
}
