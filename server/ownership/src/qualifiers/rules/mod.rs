//! A discipline of qualifiers is a set of values and a table for each typing rule.

mod classic;
mod oigj;
mod universe;

use tenure_solver::{Relation, Set, Value};

pub(crate) use self::oigj::no_variant_cause;
use crate::Discipline;

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Field,
    StaticField,
    Param,
    Result,
    Local,
    New,
    /// What a library method has just made.
    Fresh,
    /// A type argument or an array's element.
    Argument,
    /// An array's element, where that is relative to the array.
    Element,
    Bound,
    Receiver,
    Constructor,
    /// What holds for all instances of a class.
    Class,
    /// How an inner class stands to its enclosing instance.
    Enclosing,
    /// The imagined receiver of a static call.
    Context,
    /// The result of an adaptation.
    Seen,
}

/// The typing rules, with the variables that each relates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// Value, target.
    Subtype,
    /// Value, and a target seen through another object.
    Pass,
    /// Value, and a target seen through the context of a static call.
    PassStatic,
    Same,
    /// Receiver, declared, seen: for a member that is read.
    Adapt,
    /// Likewise for a parameter.
    AdaptParam,
    /// Likewise for a field that is assigned.
    AdaptStore,
    /// `this`, declared, seen.
    AdaptOwn,
    /// [`Role::Enclosing`], declared, seen.
    AdaptOuter,
    /// A member's declared outermost qualifier, a nested one as adapted, and as seen in the end.
    AdaptNested,
    /// The target's outermost qualifier, the value's type argument, the target's.
    Argument,
    /// The value's type argument and the target's, where the class rules covariance out.
    InvariantArgument,
    /// The same, where the value is a function.
    FunctionArgument,
    /// Type argument, adapted bound.
    WithinBound,
    /// A type's qualifier, and that of one of its type arguments.
    Nests,
    /// Receiver, and the one that the method declares.
    Receives,
    ReceivesThis,
    /// A new object, and the receiver that its constructor declares.
    Constructs,
    /// [`Role::Class`], and a reference to an instance.
    OfClass,
    /// [`Role::Enclosing`], the enclosing instance, the new object.
    Encloses,
}

impl Rule {
    /// Whether the last variable is a function of the other two.
    pub fn is_adaptation(self) -> bool {
        (Rule::Adapt as u8..=Rule::AdaptNested as u8).contains(&(self as u8))
    }

    #[rustfmt::skip]
    pub const ALL: [Rule; 20] = {
        use Rule::*;
        [Subtype, Pass, PassStatic, Same, Adapt, AdaptParam, AdaptStore, AdaptOwn, AdaptOuter, AdaptNested, Argument, InvariantArgument,
         FunctionArgument, WithinBound, Nests, Receives, ReceivesThis, Constructs, OfClass, Encloses]
    };
}

/// The values that the rules single out.
pub(crate) struct Landmarks {
    /// Of `this`, where that is the same everywhere.
    pub this: Option<Value>,
    /// The receiver through which static fields are seen.
    pub world: Value,
    /// What a library member that the model does not know may be declared as.
    pub library: Set,
    /// What a part or view of a library object, or an argument that it keeps, is declared as.
    pub library_part: Set,
    /// References through which an object may be changed. Everything, if the discipline does not care.
    pub modifiable: Set,
    pub modifiable_this: Set,
    /// Owned by `this`.
    pub owned: Set,
    /// What may be stored in a static field by way of a call.
    pub may_escape: Set,
    /// The contexts in which a static method may change its arguments.
    pub known_context: Set,
    /// What an unchangeable library result and a read-only view are, if the discipline can say so.
    pub frozen: Option<[Set; 2]>,
    /// The annotation that says something of all instances when it stands on a class.
    pub class_mark: Option<&'static str>,
    pub elements_through_array: bool,
}

/// One round of ranking: each variable for which it gives a set is asked to be in it.
pub(crate) type Preference = fn(&Candidate) -> Option<Set>;

pub(crate) struct Candidate {
    pub role: Role,
    /// Whether only objects that the workspace allocates flow here, and some do.
    pub holds_own_objects: bool,
    /// Whether something from a caller outside the workspace may flow here.
    pub is_open: bool,
}

pub(crate) trait Rules: Sync {
    fn landmarks(&self) -> &Landmarks;

    /// `None` if the discipline has no such rule.
    fn relation(&self, rule: Rule) -> Option<Relation>;

    /// What inference may choose.
    fn inferable(&self, role: Role, is_static: bool) -> Set;

    /// What an unannotated type is with `unannotated = "default"`, or `None` if it is inferred even then.
    /// `of_marked_class` tells whether its class carries [`Landmarks::class_mark`].
    fn default(&self, role: Role, of_marked_class: bool) -> Option<Value>;

    /// Together these type every program that has no annotation.
    fn flat(&self, role: Role) -> Value;

    /// The values that an annotation allows, if it is one of this discipline's.
    fn meaning(&self, annotation: &str, role: Role) -> Option<Set>;

    /// `written`, with whatever it leaves open narrowed to `otherwise`.
    fn complete(&self, written: Set, _otherwise: Set) -> Set {
        written
    }

    /// The annotations that spell a value. Empty for one that cannot be written.
    fn spelling(&self, value: Value, role: Role) -> Vec<&'static str>;

    /// A value in plain words, to follow "is".
    fn words(&self, value: Value) -> String;

    fn ranking(&self, as_in_paper: bool) -> &'static [Preference];
}

pub(crate) fn rules(discipline: Discipline) -> &'static dyn Rules {
    match discipline {
        Discipline::Classic => &classic::Classic,
        Discipline::Oigj => &oigj::Oigj,
        _ => &universe::Universe,
    }
}

/// A discipline's relations, by rule.
pub(crate) fn tables(discipline: Discipline) -> &'static [Option<Relation>] {
    static TABLES: [std::sync::OnceLock<Vec<Option<Relation>>>; 5] = [const { std::sync::OnceLock::new() }; 5];
    TABLES[discipline as usize].get_or_init(|| Rule::ALL.map(|rule| rules(discipline).relation(rule)).into())
}

fn when(condition: bool, set: Set) -> Option<Set> {
    condition.then_some(set)
}
