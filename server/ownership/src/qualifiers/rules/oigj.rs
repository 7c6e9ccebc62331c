//! OIGJ: every reference has an owner and an immutability, and a value here is such a pair.

use tenure_java::{ClassId, Db, Place, Ty, TyKind};
use tenure_solver::{Relation, Set, Value};
use tenure_syntax::Position;

use self::Immutability::{AssignsFields, Building, I, Immutable, Mutable, ReadOnly};
use self::Owner::{Dominator, Modifier, O, Open, World};
use super::{Candidate, Landmarks, Preference, Role, Rule, Rules, when};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    O,
    Dominator,
    Modifier,
    World,
    /// Of what is read from a static field, and of a bound that asks for no owner.
    Open,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Immutability {
    Mutable,
    /// That of `this`. A `@ReadOnly` receiver has it too: all that such a method knows is that `I` is read-only.
    I,
    ReadOnly,
    Immutable,
    AssignsFields,
    /// `I` while `this` is `@AssignsFields`. It may yet become immutable, so nothing `Mutable` passes for it.
    Building,
}

const OWNERS: [(Owner, &str); 5] =
    [(O, "O"), (Dominator, "Dominator"), (Modifier, "Modifier"), (World, "World"), (Open, "")];
const IMMUTABILITIES: [(Immutability, &str); 6] = [
    (Mutable, "Mutable"),
    (I, "I"),
    (ReadOnly, "ReadOnly"),
    (Immutable, "Immutable"),
    (AssignsFields, "AssignsFields"),
    (Building, "AssignsFields"),
];
const COUNT: Value = 30;

const fn pair(owner: Owner, immutability: Immutability) -> Value {
    owner as Value * 6 + immutability as Value
}

fn parts(value: Value) -> (Owner, Immutability) {
    (OWNERS[usize::from(value / 6)].0, IMMUTABILITIES[usize::from(value % 6)].0)
}

const fn owned_by(owners: &[Owner]) -> Set {
    match owners {
        [] => Set::EMPTY,
        [first, rest @ ..] => Set(0b11_1111 << pair(*first, Mutable) | owned_by(rest).0),
    }
}

const fn being(immutabilities: &[Immutability]) -> Set {
    match immutabilities {
        [] => Set::EMPTY,
        [first, rest @ ..] => Set(0x0104_1041 << *first as u32 | being(rest).0),
    }
}

const THIS_OWNED: Set = owned_by(&[Dominator, Modifier]);
/// The field assignment I-rule.
const MODIFIABLE: Set = Set(being(&[Mutable]).0 | being(&[AssignsFields, Building]).0 & THIS_OWNED.0);

pub(super) struct Oigj;

fn is_below(a: Immutability, b: Immutability) -> bool {
    a == b || b == ReadOnly || b == AssignsFields && matches!(a, Mutable | Building)
}

fn same_owner(a: Owner, b: Owner) -> bool {
    a == b || matches!((a, b), (Open, O | World) | (O | World, Open))
}

fn is_subtype(value: Value, target: Value) -> bool {
    let ((owner, immutability), (wanted_owner, wanted)) = (parts(value), parts(target));
    same_owner(owner, wanted_owner) && is_below(immutability, wanted)
}

fn same(a: Value, b: Value) -> bool {
    is_subtype(a, b) && is_subtype(b, a)
}

/// T-FIELD-VA: what another object's `Modifier` holds can only be read.
fn frozen(value: Value) -> Value {
    let (owner, immutability) = parts(value);
    pair(owner, if immutability == Immutable { Immutable } else { ReadOnly })
}

fn adapt_own(this: Value, declared: Value) -> Value {
    let (owner, immutability) = parts(declared);
    pair(owner, if immutability == I { parts(this).1 } else { immutability })
}

fn adapt(receiver: Value, declared: Value) -> Option<Value> {
    let (owner, immutability) = parts(adapt_own(receiver, declared));
    match owner {
        // T-FIELD-DOMINATOR
        Dominator => None,
        Modifier => Some(frozen(pair(owner, immutability))),
        O => Some(pair(parts(receiver).0, immutability)),
        World | Open => Some(pair(owner, immutability)),
    }
}

/// The method invocation I-rule.
fn receives(receiver: Value, declared: Value, is_this: bool) -> bool {
    match (parts(receiver).1, parts(declared).1) {
        (_, I) => true,
        (Building, Building) if is_this => true,
        (_, Building) => MODIFIABLE.contains(receiver),
        (actual, declared) => actual == declared,
    }
}

/// WF-TYPE: from the innermost out. `Modifier` and `Dominator` may hold each other's objects.
fn depth(owner: Owner) -> u8 {
    match owner {
        Dominator | Modifier => 0,
        O => 1,
        World | Open => 2,
    }
}

impl Rules for Oigj {
    fn landmarks(&self) -> &Landmarks {
        const {
            &Landmarks {
                this: None,
                world: pair(Open, Mutable),
                library: Set::of(pair(O, Mutable)),
                library_part: Set::of(pair(O, I)),
                modifiable: MODIFIABLE,
                modifiable_this: being(&[Mutable, Building]),
                owned: THIS_OWNED,
                may_escape: owned_by(&[O, World, Open]),
                known_context: Set::ALL,
                frozen: Some([being(&[Immutable]), being(&[ReadOnly])]),
                class_mark: Some("Immutable"),
                elements_through_array: false,
            }
        }
    }

    fn relation(&self, rule: Rule) -> Option<Relation> {
        Some(match rule {
            Rule::Subtype => Relation::binary(COUNT, is_subtype),
            Rule::Pass | Rule::PassStatic => Relation::binary(COUNT, |value, target| {
                is_subtype(value, target) || parts(value).0 == Open && is_below(parts(value).1, parts(target).1)
            }),
            Rule::WithinBound => Relation::binary(COUNT, |value, bound| {
                is_subtype(value, bound) || parts(bound).0 == Open && is_below(parts(value).1, parts(bound).1)
            }),
            Rule::Same | Rule::InvariantArgument | Rule::FunctionArgument => Relation::binary(COUNT, same),
            Rule::Adapt | Rule::AdaptParam => Relation::function(COUNT, adapt),
            // T-FIELD-SET
            Rule::AdaptStore => Relation::function(COUNT, |receiver, field| {
                adapt(receiver, field).filter(|_| !THIS_OWNED.contains(field))
            }),
            Rule::AdaptOwn | Rule::AdaptOuter => {
                Relation::function(COUNT, |this, declared| Some(adapt_own(this, declared)))
            }
            Rule::AdaptNested => Relation::function(COUNT, |member, nested| {
                Some(if parts(member).0 == Modifier { frozen(nested) } else { nested })
            }),
            Rule::Argument => Relation::ternary(COUNT, |container, value, target| match parts(container).1 {
                ReadOnly | Immutable => is_subtype(value, target),
                _ => same(value, target),
            }),
            Rule::Nests => {
                Relation::binary(COUNT, |container, element| depth(parts(container).0) <= depth(parts(element).0))
            }
            Rule::Receives => Relation::binary(COUNT, |receiver, declared| receives(receiver, declared, false)),
            Rule::ReceivesThis => Relation::binary(COUNT, |receiver, declared| receives(receiver, declared, true)),
            Rule::Encloses => Relation::ternary(COUNT, |place, outer, _| receives(outer, place, true)),
            Rule::Constructs => Relation::binary(COUNT, |object, constructor| {
                parts(constructor).1 != Mutable || parts(object).1 == Mutable
            }),
            Rule::OfClass => Relation::binary(COUNT, |class, instance| {
                parts(class).1 != Immutable || !matches!(parts(instance).1, Mutable | AssignsFields)
            }),
        })
    }

    fn inferable(&self, role: Role, is_static: bool) -> Set {
        let owners = if is_static { owned_by(&[O, World]) } else { owned_by(&[O, Dominator, Modifier, World]) };
        match role {
            Role::StaticField => owned_by(&[O, World]) & being(&[Mutable, ReadOnly, Immutable]),
            Role::Field => owners & being(&[I, ReadOnly, Immutable]),
            Role::New => owners & being(&[Mutable, I, Immutable]),
            Role::Fresh | Role::Context => owners & being(&[Mutable, I, ReadOnly, Immutable, Building]),
            Role::Receiver => owned_by(&[O]) & being(&[Mutable, I, Building]),
            Role::Enclosing => owned_by(&[O]) & being(&[Mutable, I]),
            Role::Constructor => owned_by(&[O]) & being(&[Mutable, Building]),
            Role::Class => Set::of(pair(O, Mutable)),
            Role::Bound => (owners | owned_by(&[Open])) & being(&[Mutable, I, ReadOnly, Immutable]),
            Role::Seen => Set((1 << COUNT) - 1),
            _ => owners & being(&[Mutable, I, ReadOnly, Immutable]),
        }
    }

    fn default(&self, role: Role, of_marked_class: bool) -> Option<Value> {
        match role {
            Role::Bound | Role::Enclosing | Role::Constructor => None,
            Role::Receiver if of_marked_class => Some(pair(O, I)),
            _ => Some(pair(O, if of_marked_class { Immutable } else { Mutable })),
        }
    }

    fn flat(&self, role: Role) -> Value {
        pair(O, if role == Role::Field { I } else { Mutable })
    }

    fn meaning(&self, annotation: &str, role: Role) -> Option<Set> {
        let immutability = |name: &str| {
            let written = IMMUTABILITIES.iter().find(|&&(_, spelled)| spelled == name)?.0;
            Some(being(&[match (role, written) {
                (Role::Receiver | Role::Constructor, AssignsFields) | (Role::Constructor, Immutable | I) => Building,
                (Role::Receiver | Role::Constructor, ReadOnly) => I,
                _ => written,
            }]))
        };
        // The report also joins the two names, as in `@DominatorI`.
        let owner =
            OWNERS[..4].iter().find_map(|&(owner, name)| Some((owned_by(&[owner]), annotation.strip_prefix(name)?)));
        match owner {
            Some((owner, "")) => Some(owner),
            Some((owner, rest)) => Some(owner & immutability(rest)?),
            None => immutability(annotation),
        }
    }

    fn complete(&self, written: Set, otherwise: Set) -> Set {
        let owners = |set: Set| set.iter().fold(Set::EMPTY, |all, value| all | owned_by(&[parts(value).0]));
        let immutabilities = |set: Set| set.iter().fold(Set::EMPTY, |all, value| all | being(&[parts(value).1]));
        let choose = |part: &dyn Fn(Set) -> Set| {
            if part(written) == part(Set((1 << COUNT) - 1)) { part(otherwise) } else { part(written) }
        };
        choose(&owners) & choose(&immutabilities)
    }

    fn spelling(&self, value: Value, role: Role) -> Vec<&'static str> {
        let (owner, immutability) = (OWNERS[usize::from(value / 6)].1, IMMUTABILITIES[usize::from(value % 6)].1);
        match role {
            Role::Receiver | Role::Constructor | Role::Class => {
                vec![if immutability == "I" { "ReadOnly" } else { immutability }]
            }
            _ => [owner, immutability].into_iter().filter(|name| !name.is_empty()).collect(),
        }
    }

    fn words(&self, value: Value) -> String {
        let (owner, immutability) = parts(value);
        let immutability = match immutability {
            Mutable => "mutable",
            I => "as mutable as `this` is, so read-only here",
            ReadOnly => "read-only",
            Immutable => "immutable",
            AssignsFields | Building => "still being built",
        };
        let owner = match owner {
            O => "owned by this object's owner",
            Dominator => "reachable through this object alone",
            Modifier => "changed by its owner alone",
            World | Open => "owned by the world",
        };
        format!("{immutability} and {owner} (`@{}`)", self.spelling(value, Role::Local).join(" @"))
    }

    fn ranking(&self, _: bool) -> &'static [Preference] {
        fn in_signature(slot: &Candidate) -> bool {
            matches!(slot.role, Role::Field | Role::StaticField | Role::Param | Role::Result)
        }
        fn is_shown(slot: &Candidate) -> bool {
            in_signature(slot) || matches!(slot.role, Role::New | Role::Argument)
        }
        &[
            |slot| when(slot.role == Role::Field && slot.holds_own_objects, owned_by(&[Dominator])),
            |slot| when(slot.role == Role::Field && slot.holds_own_objects, owned_by(&[Modifier])),
            |slot| when(is_shown(slot), owned_by(&[O])),
            |slot| when(slot.role == Role::Receiver, being(&[I])),
            |slot| when(matches!(slot.role, Role::New | Role::Argument), being(&[Mutable])),
            |slot| when(slot.role == Role::Param, being(&[ReadOnly])),
            |slot| when(slot.role == Role::Field, being(&[I])),
            |slot| when(is_shown(slot) || slot.role == Role::Receiver, being(&[Mutable])),
            |slot| when(is_shown(slot), being(&[I])),
            |slot| when(is_shown(slot), being(&[ReadOnly])),
            |slot| when(slot.role == Role::Constructor, being(&[Building])),
            |slot| when(slot.role == Role::Local, being(&[ReadOnly])),
        ]
    }
}

/// Whether type variable `var` occurs in `ty` as an argument that cannot vary; with `anywhere`, at all.
fn occurs(db: &dyn Db, var: Ty, ty: Ty, anywhere: bool, visiting: &mut Vec<(ClassId, usize)>) -> bool {
    match ty.kind() {
        TyKind::Class(class, args) => args.iter().enumerate().any(|(index, &arg)| {
            arg.has_var() && {
                let is_fixed = anywhere || cause(db, class, index, visiting).is_some();
                occurs(db, var, arg, is_fixed, visiting)
            }
        }),
        TyKind::Array(inner) | TyKind::Wildcard(Some((_, inner))) => occurs(db, var, inner, anywhere, visiting),
        _ => anywhere && ty == var,
    }
}

fn cause(db: &dyn Db, class: ClassId, index: usize, visiting: &mut Vec<(ClassId, usize)>) -> Option<Place> {
    let outline = class.outline(db);
    if visiting.contains(&(class, index)) || !outline.is_source && class.marks(db).is_empty() {
        return None;
    }
    visiting.push((class, index));
    let var = *outline.params.get(index)?;
    let has = |place, names: &[&str]| {
        class.marks_at(db, place).any(|mark| mark.position == Position::TOP && names.contains(&mark.name.as_str()))
    };
    let fields = class
        .members(db)
        .fields
        .iter()
        .filter(|field| !field.modifiers.is_static())
        .map(|field| (Place::Field(field.id.name), field.ty));
    let supertypes = class.header(db).supertypes.iter().zip(0..).map(|(&ty, index)| (Place::Supertype(index), ty));
    let mut places = fields.chain(supertypes).filter(|(_, ty)| ty.has_var());
    let found = places.find(|&(place, ty)| {
        let says_otherwise = has(place, &["I", "OI", "DominatorI", "ReadOnly", "OReadOnly", "Immutable"]);
        let is_mutable_by_default = matches!(place, Place::Field(_)) && !crate::options(db).infers && !says_otherwise;
        let is_mutable =
            ty != var && (is_mutable_by_default || has(place, &["Mutable", "AssignsFields", "OAssignsFields"]));
        let is_exposed =
            (is_mutable || has(place, &["Assignable"])) && !has(place, &["Dominator", "DominatorI", "Modifier"]);
        occurs(db, var, ty, is_exposed, visiting)
    });
    found.map(|(place, _)| place)
}

/// The report's NoVariant rules: the field or supertype through which a read-only `class` can still be given
/// a value of its type parameter `index`.
#[salsa::tracked(returns(copy))]
pub(crate) fn no_variant_cause(db: &dyn Db, class: ClassId, index: usize) -> Option<Place> {
    cause(db, class, index, &mut Vec::new())
}
