//! The annotations, each with its discipline and a few words on what it means.

use crate::Discipline::{self, Classic, Gradual, Oigj, Strict, Universe};

pub struct Word {
    pub name: &'static str,
    pub disciplines: &'static [Discipline],
    pub meaning: &'static str,
}

const fn word(name: &'static str, disciplines: &'static [Discipline], meaning: &'static str) -> Word {
    Word { name, disciplines, meaning }
}

const PARAMETRIC: &[Discipline] = &[Gradual, Strict];

/// The annotations that need a string.
pub const TAKE_TEXT: [&str; 7] = ["Owned", "OwnerParams", "Where", "Reads", "Writes", "Transform", "Trigger"];
pub const IMMUTABILITIES: [&str; 5] = ["Mutable", "ReadOnly", "Immutable", "I", "AssignsFields"];

pub const WORDS: &[Word] = &[
    word("Rep", &[Universe], "owned by this object"),
    word("Peer", &[Universe], "has the same owner as this object"),
    word("Any", &[Universe], "may have any owner, and is only read from here"),
    word("Pure", &[Universe], "changes no object that existed before the call"),
    word("RepRep", &[Classic], "owned by this object, as is what it is given"),
    word("RepOwn", &[Classic], "owned by this object; what it is given belongs to this object's owner"),
    word("RepPar", &[Classic], "owned by this object; it is given what this object is given"),
    word("RepNorep", &[Classic], "owned by this object; what it is given belongs to the root"),
    word("OwnOwn", &[Classic], "has the same owner as this object, as has what it is given"),
    word("OwnPar", &[Classic], "has the same owner as this object, and is given what this object is given"),
    word("OwnNorep", &[Classic], "has the same owner as this object; what it is given belongs to the root"),
    word("ParPar", &[Classic], "belongs with what this object is given, as does what it is given itself"),
    word("ParNorep", &[Classic], "belongs with what this object is given; what it is given belongs to the root"),
    word("NoRep", &[Classic], "owned by the root, so anyone may refer to it"),
    word("OwnerParams", PARAMETRIC, "declares owner parameters; a class's first one owns its objects"),
    word("Owned", PARAMETRIC, "the owners of a type; the first owns the object"),
    word("Where", PARAMETRIC, "which owners lie inside which, as `a <= b`"),
    word("Reads", PARAMETRIC, "reads only these and what they own"),
    word("Writes", PARAMETRIC, "changes only these and what they own"),
    word("Transform", PARAMETRIC, "fills in the object that replaces this one in an upgrade"),
    word("Trigger", PARAMETRIC, "chooses which objects an upgrade transforms first"),
    word("Dominator", &[Oigj], "owned by this object, and reachable through it alone"),
    word("Modifier", &[Oigj], "owned by this object; others may only read it"),
    word("O", &[Oigj], "has the same owner as this object"),
    word("World", &[Oigj], "owned by the world, so anyone may refer to it"),
    word("Mutable", &[Oigj], "may be changed through this reference"),
    word("ReadOnly", &[Oigj], "cannot be changed through this reference"),
    word("Immutable", &[Oigj], "never changes once it is built"),
    word("I", &[Oigj], "is as mutable as this object is"),
    word("AssignsFields", &[Oigj], "is being built: its fields may be assigned, and it cannot leak"),
    word("Assignable", &[Oigj], "a field that may be assigned even in a read-only object"),
];

pub fn find(name: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.name == name)
}

pub fn is_owner_list(name: &str) -> bool {
    matches!(name, "Owned" | "OwnerParams")
}

/// Whether the two answer the same question about a place, so that it takes only one of them.
pub fn are_rivals(one: &str, other: &str) -> bool {
    let group = |name| {
        let disciplines = find(name).filter(|_| tenure_syntax::TYPE_QUALIFIERS.contains(&name))?.disciplines;
        Some((disciplines, IMMUTABILITIES.contains(&name)))
    };
    one == other || group(one).is_some() && group(one) == group(other)
}
