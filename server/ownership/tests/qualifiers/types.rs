//! The independent checker's own types with qualifiers, and their adaptation.

use tenure_java::{ClassId, Db, Ty, TyKind, as_super};

pub type Qualifier = &'static str;
pub const CLASSIC: [Qualifier; 10] =
    ["RepRep", "RepOwn", "RepPar", "RepNorep", "OwnOwn", "OwnPar", "OwnNorep", "ParPar", "ParNorep", "NoRep"];

/// `None` where it is undefined.
pub fn adapt_classic(receiver: Qualifier, declared: Qualifier) -> Option<Qualifier> {
    let halves = |qualifier: Qualifier| if qualifier == "NoRep" { ("Norep", "Norep") } else { qualifier.split_at(3) };
    let seen = |half| match half {
        "Rep" => None,
        "Own" => Some(halves(receiver).0),
        "Par" => Some(halves(receiver).1),
        _ => Some("Norep"),
    };
    let seen = (seen(halves(declared).0)?, seen(halves(declared).1)?);
    CLASSIC.into_iter().find(|&qualifier| halves(qualifier) == seen)
}

pub fn adapt_universe(receiver: Qualifier, declared: Qualifier) -> Qualifier {
    match (receiver, declared) {
        (_, "Any") => "Any",
        ("Peer" | "Rep", "Peer") => receiver,
        _ => "Lost",
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Unknown,
    This,
    Is(Qualifier),
}

#[derive(Clone)]
pub struct Typed {
    pub ty: Ty,
    pub owner: Owner,
    /// The type arguments, or an array's element. There may be none where they are not known.
    pub parts: Vec<Typed>,
}

impl Typed {
    pub fn unknown() -> Typed {
        Typed::bare(Owner::Unknown)
    }

    pub fn bare(owner: Owner) -> Typed {
        Typed { ty: Ty::unknown(), owner, parts: Vec::new() }
    }

    pub fn part(&self, index: usize) -> Typed {
        self.parts.get(index).cloned().unwrap_or_else(Typed::unknown)
    }

    /// Its arguments as those of `supertype`, as far as the classes between only pass their variables on.
    pub fn arguments_as(&self, db: &dyn Db, supertype: ClassId) -> Vec<Typed> {
        let Some((class, _)) = self.ty.as_class() else { return Vec::new() };
        let passed = as_super(db, class.this_type(db), supertype).and_then(Ty::as_class).map(|(_, args)| args);
        let argument = |arg: &Ty| match arg.kind() {
            TyKind::Var(var) if var.class == class && var.method.is_none() => self.part(var.index.into()),
            _ => Typed::unknown(),
        };
        passed.unwrap_or_default().iter().map(argument).collect()
    }
}
