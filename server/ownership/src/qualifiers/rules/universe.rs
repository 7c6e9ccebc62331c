//! Universe types: only the owner and its peers modify an object.

use tenure_solver::{Relation, Set, Value};

use super::{Candidate, Landmarks, Preference, Role, Rule, Rules, when};

const PEER: Value = 0;
const REP: Value = 1;
const ANY: Value = 2;
/// Has an owner that cannot be named from here.
const LOST: Value = 3;
/// Read from a static field: anyone may change it, and nobody owns it.
const WORLD: Value = 4;
const COUNT: Value = 5;

const CONCRETE: Set = Set::of_all(&[PEER, REP]);
const WRITABLE: Set = Set::of_all(&[PEER, REP, ANY]);
const MODIFIABLE: Set = Set::of_all(&[PEER, REP, WORLD]);

pub(super) struct Universe;

fn adapt(receiver: Value, declared: Value) -> Value {
    match (receiver, declared) {
        (_, ANY) => ANY,
        (PEER | REP | WORLD, PEER) => receiver,
        _ => LOST,
    }
}

/// Nothing is the same as `lost`, not even `lost`: the two owners may differ.
fn same(a: Value, b: Value) -> bool {
    a == b && a != LOST || matches!((a, b), (PEER, WORLD) | (WORLD, PEER))
}

fn is_subtype(value: Value, target: Value) -> bool {
    target == ANY || same(value, target)
}

/// What the world holds may be handed to anyone, to an object that we own too.
fn passes(value: Value, target: Value) -> bool {
    is_subtype(value, target) || (value, target) == (WORLD, REP)
}

impl Rules for Universe {
    fn landmarks(&self) -> &Landmarks {
        const {
            &Landmarks {
                this: Some(PEER),
                world: WORLD,
                library: Set::of(PEER),
                library_part: Set::of(PEER),
                modifiable: MODIFIABLE,
                modifiable_this: Set::ALL,
                owned: Set::of(REP),
                may_escape: Set::of_all(&[PEER, WORLD]),
                known_context: CONCRETE,
                frozen: None,
                class_mark: None,
                elements_through_array: false,
            }
        }
    }

    fn relation(&self, rule: Rule) -> Option<Relation> {
        Some(match rule {
            Rule::Subtype | Rule::WithinBound => Relation::binary(COUNT, is_subtype),
            // TWRITE and TCALL: no target may be `lost`.
            Rule::Pass => Relation::binary(COUNT, passes),
            Rule::PassStatic => Relation::binary(COUNT, |value, target| target == LOST || passes(value, target)),
            Rule::Same | Rule::InvariantArgument => Relation::binary(COUNT, same),
            Rule::Adapt | Rule::AdaptParam | Rule::AdaptStore => {
                Relation::function(COUNT, |receiver, declared| Some(adapt(receiver, declared)))
            }
            // An inner object that its outer object owns is a peer of all else that this one owns.
            Rule::AdaptOuter => Relation::function(COUNT, |place, declared| {
                Some(if (place, declared) == (REP, REP) { PEER } else { declared })
            }),
            Rule::Encloses => Relation::ternary(COUNT, |place, _, inner| place != REP || inner == REP),
            // Nothing can be put into a read-only container, so its type arguments are covariant.
            Rule::Argument => Relation::ternary(COUNT, |container, value, target| match container {
                LOST => true,
                ANY => is_subtype(value, target),
                _ => same(value, target),
            }),
            Rule::FunctionArgument => {
                Relation::binary(COUNT, |value, target| same(value, target) || (value, target) == (ANY, LOST))
            }
            _ => return None,
        })
    }

    fn inferable(&self, role: Role, is_static: bool) -> Set {
        let all = match role {
            Role::StaticField => Set::of(PEER),
            Role::Context => return WRITABLE,
            Role::Seen => return WRITABLE | Set::of_all(&[LOST, WORLD]),
            // TNEW
            Role::New | Role::Fresh | Role::Enclosing => CONCRETE,
            _ => WRITABLE,
        };
        if is_static { all - Set::of(REP) } else { all }
    }

    fn default(&self, role: Role, _: bool) -> Option<Value> {
        (!matches!(role, Role::Enclosing)).then_some(PEER)
    }

    fn flat(&self, _: Role) -> Value {
        PEER
    }

    fn meaning(&self, annotation: &str, _: Role) -> Option<Set> {
        ["Peer", "Rep", "Any"].iter().position(|&name| name == annotation).map(|value| Set::of(value as Value))
    }

    fn spelling(&self, value: Value, _: Role) -> Vec<&'static str> {
        ["Peer", "Rep", "Any"].get(usize::from(value)).into_iter().copied().collect()
    }

    fn words(&self, value: Value) -> String {
        match value {
            PEER => "a peer of this object (`@Peer`)",
            REP => "owned by this object (`@Rep`)",
            ANY => "read-only (`@Any`)",
            LOST => "owned by another object, so read-only here",
            _ => "shared by everyone through a static field",
        }
        .to_owned()
    }

    fn ranking(&self, as_in_paper: bool) -> &'static [Preference] {
        fn in_signature(slot: &Candidate) -> bool {
            matches!(slot.role, Role::Field | Role::Param | Role::Result | Role::Bound)
        }
        fn in_code(slot: &Candidate) -> bool {
            in_signature(slot) || matches!(slot.role, Role::Local | Role::New)
        }
        // Locals come after the signatures in each round, so that writing the signatures down changes nothing.
        const PAPER: &[Preference] = &[
            |slot| when(in_signature(slot), Set::of(ANY)),
            |slot| when(slot.role == Role::Local, Set::of(ANY)),
            |slot| when(in_code(slot), Set::of(REP)),
            |slot| when(slot.role == Role::Argument, Set::of(ANY)),
            |slot| when(slot.role == Role::Argument, Set::of(REP)),
        ];
        const OWNED: &[Preference] = &[
            |slot| when(slot.role == Role::Field && slot.holds_own_objects, Set::of(REP)),
            |slot| when(in_signature(slot), Set::of(ANY)),
            |slot| when(slot.is_open && slot.role != Role::Local, Set::of_all(&[PEER, ANY])),
            |slot| when(slot.role == Role::New, Set::of(REP)),
            |slot| when(slot.role == Role::Argument, Set::of(PEER)),
            |slot| when(slot.role == Role::Local, Set::of(ANY)),
            |slot| when(in_code(slot) || slot.role == Role::Argument, Set::of(REP)),
        ];
        if as_in_paper { PAPER } else { OWNED }
    }
}
