//! What the outcome of a condition says: which references have nothing to change, and how the method's flags are set.

use rustc_hash::FxHashSet;
use tenure_java::flow::{Flows, LocalId, Op};
use tenure_java::{BodyId, Db};
use tenure_syntax::body::{Body, ExprId, ExprKind, Operator, Test};
use tenure_syntax::{Name, SpanId};

/// Deeper parts of a condition say nothing.
const MAX_DEPTH: usize = 16;

/// Values of a method's `boolean` parameters, by position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Flags {
    set: u32,
    clear: u32,
}

impl Flags {
    fn one(index: usize, value: bool) -> Flags {
        let bit = 1u32.checked_shl(index as u32).unwrap_or(0);
        if value { Flags { set: bit, clear: 0 } } else { Flags { set: 0, clear: bit } }
    }

    pub fn and(self, other: Flags) -> Flags {
        Flags { set: self.set | other.set, clear: self.clear | other.clear }
    }

    /// What is known if either holds.
    pub fn or(self, other: Flags) -> Flags {
        Flags { set: self.set & other.set, clear: self.clear & other.clear }
    }

    pub fn allows(self, other: Flags) -> bool {
        self.set & other.clear == 0 && self.clear & other.set == 0
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Local(LocalId),
    OwnField(Name),
}

#[derive(Default)]
pub(super) struct Facts {
    /// Each is `null`, an array without elements, or a static constant such as `NO_ITEMS`.
    pub empty: Vec<Subject>,
    /// The two are not the same object.
    pub distinct: Option<[Subject; 2]>,
    pub flags: Flags,
}

/// The syntax of a body, for the literals and operators that flows leave out.
pub(super) struct Conditions<'db> {
    db: &'db dyn Db,
    body: BodyId,
    pub syntax: &'db Body,
    flows: &'db Flows,
    static_reads: FxHashSet<SpanId>,
}

impl<'db> Conditions<'db> {
    pub fn of(db: &'db dyn Db, body: BodyId) -> Option<Self> {
        let flows = body.flows(db);
        let reads = flows.flows.iter().filter(|flow| matches!(&flow.op, Op::Read(access) if access.receiver.is_none()));
        Some(Conditions {
            db,
            body,
            syntax: body.syntax(db)?,
            flows,
            static_reads: reads.map(|flow| flow.span).collect(),
        })
    }

    fn literal(&self, expr: ExprId) -> Option<&str> {
        matches!(self.syntax[expr].kind, ExprKind::Literal(_))
            .then(|| self.body.span(self.db, self.syntax[expr].span).text(self.db))
    }

    /// The arguments that are `true` or `false`.
    pub fn flags_among(&self, args: &[ExprId]) -> Flags {
        let each = |(index, &arg)| Some(Flags::one(index, self.literal(arg)?.parse().ok()?));
        args.iter().enumerate().filter_map(each).fold(Flags::default(), Flags::and)
    }

    pub fn makes_empty_array(&self, expr: ExprId) -> bool {
        matches!(&self.syntax[expr].kind, ExprKind::NewArray { lengths, elements, .. }
            if lengths.first().map_or(elements.is_empty(), |&length| self.literal(length) == Some("0")))
    }

    fn subject(&self, expr: ExprId) -> Option<Subject> {
        match self.syntax[expr].kind {
            ExprKind::Name { local: Some(local), .. } => Some(Subject::Local(local)),
            ExprKind::Name { name, .. } => Some(Subject::OwnField(name)),
            ExprKind::Field { object, name, .. } if matches!(self.syntax[object].kind, ExprKind::This(_)) => {
                Some(Subject::OwnField(name))
            }
            ExprKind::Assign { target, .. } => self.subject(target),
            _ => None,
        }
    }

    fn is_constant(&self, expr: ExprId) -> bool {
        self.static_reads.contains(&self.syntax[expr].span)
    }

    /// What is null or empty if `left test right` has this outcome.
    fn emptied(&self, left: ExprId, test: Test, right: ExprId, outcome: bool) -> Option<Subject> {
        if self.syntax[right].kind == ExprKind::Null || self.is_constant(right) {
            return self.subject(left).filter(|_| test == if outcome { Test::Equal } else { Test::NotEqual });
        }
        let ExprKind::Field { object, name, .. } = self.syntax[left].kind else { return None };
        let when = match (test, self.literal(right).filter(|_| &*name == "length")?) {
            (Test::Equal | Test::AtMost, "0") | (Test::Less, "1") => true,
            (Test::NotEqual | Test::Greater, "0") | (Test::AtLeast, "1") => false,
            _ => return None,
        };
        self.subject(object).filter(|_| when == outcome)
    }

    pub fn facts(&self, condition: ExprId, outcome: bool) -> Facts {
        self.facts_within(condition, outcome, MAX_DEPTH)
    }

    fn facts_within(&self, condition: ExprId, outcome: bool, depth: usize) -> Facts {
        let Some(depth) = depth.checked_sub(1) else { return Facts::default() };
        match self.syntax[condition].kind {
            ExprKind::Unary { operand } => self.facts_within(operand, !outcome, depth),
            ExprKind::Name { local: Some(local), .. } => {
                let local = &self.flows[local];
                let index = local.param.filter(|_| self.flows[local.frame].parent.is_none());
                Facts {
                    flags: index.map_or_else(Flags::default, |at| Flags::one(at.into(), outcome)),
                    ..Facts::default()
                }
            }
            ExprKind::Binary { op: Operator::Test(test @ (Test::And | Test::Or)), left, right } => {
                let [mut left, right] = [left, right].map(|side| self.facts_within(side, outcome, depth));
                if (test == Test::And) == outcome {
                    left.empty.extend(right.empty);
                    Facts { flags: left.flags.and(right.flags), distinct: left.distinct.or(right.distinct), ..left }
                } else {
                    left.empty.retain(|subject| right.empty.contains(subject));
                    Facts { flags: left.flags.or(right.flags), distinct: None, ..left }
                }
            }
            ExprKind::Binary { op: Operator::Test(test), left, right } => {
                let mirrored = match test {
                    Test::Less => Test::Greater,
                    Test::AtMost => Test::AtLeast,
                    Test::Greater => Test::Less,
                    Test::AtLeast => Test::AtMost,
                    symmetric => symmetric,
                };
                let empty = self.emptied(left, test, right, outcome).or(self.emptied(right, mirrored, left, outcome));
                let differ = test == if outcome { Test::NotEqual } else { Test::Equal };
                let distinct = self.subject(left).zip(self.subject(right)).filter(|_| differ).map(<[_; 2]>::from);
                Facts { empty: empty.into_iter().collect(), distinct, flags: Flags::default() }
            }
            _ => Facts::default(),
        }
    }
}
