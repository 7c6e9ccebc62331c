//! Classic ownership types with one parameter: every path to an object goes through its owner.

use tenure_solver::{Relation, Set, Value};

use self::Owner::{Own, Par, Rep, Root};
use super::{Candidate, Landmarks, Preference, Role, Rule, Rules, when};

/// From the innermost out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Rep,
    Own,
    Par,
    Root,
}

/// Each is an owner and a parameter, in the order of the paper's ranking.
const QUALIFIERS: [(&str, Owner, Owner); 10] = [
    ("RepRep", Rep, Rep),
    ("RepOwn", Rep, Own),
    ("RepPar", Rep, Par),
    ("RepNorep", Rep, Root),
    ("OwnOwn", Own, Own),
    ("OwnPar", Own, Par),
    ("OwnNorep", Own, Root),
    ("ParPar", Par, Par),
    ("ParNorep", Par, Root),
    ("NoRep", Root, Root),
];
const REP_PAR: Value = 2;
const OWN_PAR: Value = 5;
const PAR_PAR: Value = 7;
const NO_REP: Value = 9;
/// The bound of a type variable whose values the class only passes on, so that any argument will do.
const UNBOUNDED: Value = 10;
const COUNT: Value = 11;

const REPS: Set = Set(0b1111);
const OWNS: Set = Set(0b111 << 4);
const PARS: Set = Set(0b11 << 7);
const WRITABLE: Set = Set((1 << 10) - 1);

pub(super) struct Classic;

fn parts(value: Value) -> Option<(Owner, Owner)> {
    QUALIFIERS.get(usize::from(value)).map(|&(_, owner, param)| (owner, param))
}

fn qualifier(owner: Owner, param: Owner) -> Option<Value> {
    QUALIFIERS.iter().position(|&(_, a, b)| (a, b) == (owner, param)).map(|value| value as Value)
}

/// Undefined for a member whose type has `rep`: that is the static visibility constraint.
fn adapt(receiver: Value, declared: Value) -> Option<Value> {
    if declared >= NO_REP {
        return Some(declared);
    }
    let ((own, par), (owner, param)) = (parts(receiver)?, parts(declared)?);
    let seen = |part| match part {
        Rep => None,
        Own => Some(own),
        Par => Some(par),
        Root => Some(Root),
    };
    qualifier(seen(owner)?, seen(param)?)
}

/// To an inner object that its outer object owns, the outer one is `own`.
fn adapt_outer(place: Value, declared: Value) -> Option<Value> {
    match parts(declared) {
        Some((Rep, param)) if place == REP_PAR => qualifier(Own, param.max(Own)),
        _ => Some(declared),
    }
}

impl Rules for Classic {
    fn landmarks(&self) -> &Landmarks {
        const {
            &Landmarks {
                this: None,
                world: NO_REP,
                library: Set::of_all(&[OWN_PAR, PAR_PAR]),
                library_part: Set::of(OWN_PAR),
                modifiable: Set::ALL,
                modifiable_this: Set::ALL,
                owned: REPS,
                may_escape: Set::ALL,
                known_context: Set::ALL,
                frozen: None,
                class_mark: Some("NoRep"),
                elements_through_array: true,
            }
        }
    }

    fn relation(&self, rule: Rule) -> Option<Relation> {
        Some(match rule {
            Rule::Subtype
            | Rule::Pass
            | Rule::PassStatic
            | Rule::Same
            | Rule::InvariantArgument
            | Rule::FunctionArgument => Relation::binary(COUNT, |value, target| value == target),
            Rule::Argument => Relation::ternary(COUNT, |_, value, target| value == target),
            Rule::Adapt | Rule::AdaptParam | Rule::AdaptStore => Relation::function(COUNT, adapt),
            Rule::AdaptOuter => Relation::function(COUNT, adapt_outer),
            Rule::Encloses => Relation::ternary(COUNT, |place, _, inner| place != REP_PAR || inner == REP_PAR),
            Rule::WithinBound => Relation::binary(COUNT, |argument, bound| bound == UNBOUNDED || argument == bound),
            Rule::Nests => Relation::binary(COUNT, |container, element| {
                parts(container).zip(parts(element)).is_none_or(|(a, b)| a.0 <= b.0)
            }),
            Rule::OfClass => Relation::binary(COUNT, |class, instance| class != NO_REP || instance >= NO_REP),
            _ => return None,
        })
    }

    fn inferable(&self, role: Role, is_static: bool) -> Set {
        let all = match role {
            Role::StaticField => Set::of(NO_REP),
            Role::Class => Set::of_all(&[OWN_PAR, NO_REP]),
            Role::Enclosing => Set::of_all(&[OWN_PAR, REP_PAR]),
            Role::Bound => WRITABLE | Set::of(UNBOUNDED),
            Role::Seen => return WRITABLE | Set::of(UNBOUNDED),
            Role::Element => WRITABLE - REPS,
            _ => WRITABLE,
        };
        if is_static { all - REPS } else { all }
    }

    fn default(&self, role: Role, of_marked_class: bool) -> Option<Value> {
        match role {
            Role::Bound | Role::Enclosing => None,
            _ if of_marked_class || role == Role::StaticField => Some(NO_REP),
            _ => Some(OWN_PAR),
        }
    }

    fn flat(&self, role: Role) -> Value {
        if role == Role::Enclosing { OWN_PAR } else { NO_REP }
    }

    fn meaning(&self, annotation: &str, _: Role) -> Option<Set> {
        QUALIFIERS.iter().position(|&(name, ..)| name == annotation).map(|value| Set::of(value as Value))
    }

    fn spelling(&self, value: Value, _: Role) -> Vec<&'static str> {
        QUALIFIERS.get(usize::from(value)).map(|&(name, ..)| name).into_iter().collect()
    }

    fn words(&self, value: Value) -> String {
        let Some(&(name, owner, _)) = QUALIFIERS.get(usize::from(value)) else { return "of any owner".to_owned() };
        let owner = match owner {
            Rep => "this object",
            Own => "this object's owner",
            Par => "this object's ownership parameter",
            Root => "the root",
        };
        format!("owned by {owner} (`@{name}`)")
    }

    fn ranking(&self, _: bool) -> &'static [Preference] {
        fn is_listed(slot: &Candidate) -> bool {
            matches!(slot.role, Role::Field | Role::Param | Role::Result | Role::Local | Role::New)
        }
        fn is_shown(slot: &Candidate) -> bool {
            is_listed(slot) || matches!(slot.role, Role::Argument | Role::Element)
        }
        // The objective counts owners alone; the parameters only break ties.
        &[
            |slot| when(is_listed(slot), REPS),
            |slot| when(slot.role == Role::Class, Set::of(OWN_PAR)),
            |slot| when(is_listed(slot), OWNS),
            |slot| when(is_listed(slot), PARS),
            |slot| when(is_listed(slot), Set::of_all(&[0, 4, 7])),
            |slot| when(is_listed(slot), Set::of_all(&[1, 5])),
            |slot| when(is_listed(slot), Set::of(REP_PAR)),
            |slot| when(is_shown(slot), Set::of(OWN_PAR)),
            |slot| when(is_shown(slot), WRITABLE - Set::of(NO_REP)),
        ]
    }
}
